"""One process asks the network for all workers, so that one budget, pace and cache hold and no query is sent twice."""

import json
import sqlite3
import threading
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import astuple, replace
from typing import Any
from weakref import WeakValueDictionary

from ..mining.dispatch import IN_FLIGHT
from ..mining.setup import Setup
from ..sources.base import Hit, Query, Stage
from ..sources.remote import RemoteSource
from ..sources.usage import Usage

Search = Callable[[int, Query], list[Hit] | Exception]


def uses_network(setup: Setup) -> bool:
    return any(isinstance(source, RemoteSource) for source in setup.sources)


def through_gateway(setup: Setup, search: Search) -> Setup:
    """The same settings, with each network source replaced by a call of `Gateway.search`."""
    sources: list[Any] = [
        _Relay(source, place, search) if isinstance(source, RemoteSource) else source
        for place, source in enumerate(setup.sources)
    ]
    return replace(setup, sources=sources)


class Gateway:
    """Called from many threads at once."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._lock = threading.Lock()
        self._asking: WeakValueDictionary[str, threading.Semaphore] = WeakValueDictionary()
        self._in_flight: dict[int, threading.Semaphore] = defaultdict(lambda: threading.Semaphore(IN_FLIGHT))
        # Without a name, SQLite keeps a private file that goes with the process: memory stays flat.
        self._replies = sqlite3.connect("", check_same_thread=False, isolation_level=None)
        self._replies.execute("CREATE TABLE replies (question TEXT PRIMARY KEY, hits TEXT NOT NULL)")

    def search(self, place: int, query: Query) -> list[Hit] | Exception:
        """The hits of the source at `place`. An error is returned, so that it reaches the worker unwrapped."""
        question = json.dumps([place, astuple(query)])
        with self._lock:
            turn = self._asking.setdefault(question, threading.Semaphore())
        with turn:
            with self._lock:
                known = self._replies.execute("SELECT hits FROM replies WHERE question = ?", (question,)).fetchone()
            if known:
                return [Hit(*fields) for fields in json.loads(known[0])]
            try:
                hits = self._ask(place, query)
            except Exception as error:
                return error
            with self._lock:
                self._replies.execute(
                    "INSERT INTO replies VALUES (?, ?)", (question, json.dumps([*map(astuple, hits)]))
                )
            return hits

    def take_usage(self) -> Usage:
        return self._setup.network.take_usage()

    def _ask(self, place: int, query: Query) -> list[Hit]:
        source = self._setup.sources[place]
        if source.stage == Stage.INDEX:  # the user's own server, held back by its pace alone
            return list(source.search(query))
        with self._lock:
            in_flight = self._in_flight[place]
        with in_flight:
            return list(source.search(query))


class _Relay(RemoteSource):
    def __init__(self, source: RemoteSource, place: int, search: Search) -> None:
        vars(self).update(name=source.name, stage=source.stage)
        self._place, self._search = place, search

    def search(self, query: Query) -> Sequence[Hit]:
        reply = self._search(self._place, query)
        if isinstance(reply, Exception):
            raise reply
        return reply
