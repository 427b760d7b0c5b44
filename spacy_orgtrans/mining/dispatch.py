"""Putting the inquiries' questions to the sources, with a few requests in flight at once."""

import threading
from collections.abc import Iterable
from queue import SimpleQueue

from ..errors import OrgtransError
from ..sources.base import Query, Source
from ..sources.failures import SourceFailure
from ..sources.remote import RemoteSource
from .inquiry import Questions, Reply

IN_FLIGHT = 3  # the most that Wikimedia allows

_Arrivals = SimpleQueue[tuple[Questions, Reply | BaseException]]


def dispatch(inquiries: Iterable[Questions]) -> None:
    """Run each inquiry to its end. Only network requests leave this thread."""
    arrivals: _Arrivals = SimpleQueue()
    in_flight = 0
    for questions in inquiries:
        in_flight += _advance(questions, None, arrivals)
        while in_flight == IN_FLIGHT:
            in_flight += _advance(*arrivals.get(), arrivals) - 1
    while in_flight:
        in_flight += _advance(*arrivals.get(), arrivals) - 1


def _advance(questions: Questions, reply: Reply | BaseException | None, arrivals: _Arrivals) -> bool:
    """Go on until the inquiry ends (False) or waits for the network (True)."""
    if isinstance(reply, BaseException) and not isinstance(reply, SourceFailure):
        raise reply
    try:
        source, query = next(questions) if reply is None else questions.send(reply)
        while not isinstance(source, RemoteSource):
            source, query = questions.send(ask(source, query))
    except StopIteration:
        return False

    def ask_and_report() -> None:
        try:
            arrivals.put((questions, ask(source, query)))
        except BaseException as error:
            arrivals.put((questions, error))

    # A daemon, unlike a pool's thread, doesn't hold up Ctrl-C while it waits out a rate limit.
    threading.Thread(target=ask_and_report, daemon=True).start()
    return True


def ask(source: Source, query: Query) -> Reply:
    """The hits, or the failure."""
    try:
        return list(source.search(query))
    except SourceFailure as failure:
        return failure
    except OrgtransError:
        raise
    except Exception as error:  # in a user's own source, say: the other sources and names still count
        return SourceFailure(f"{type(error).__name__}: {error}")
