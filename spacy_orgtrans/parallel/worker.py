"""What a worker does with a batch, wherever it runs."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ..errors import OrgtransError
from ..mining.setup import Setup
from ..sources.usage import Usage
from ..translator import Translator

Job = Callable[[list[Any]], list[Any]]
MakeJob = Callable[[Translator], Job]


class Done(NamedTuple):
    results: list[Any]
    usage: Usage
    notices: tuple[str, ...] = ()
    error: OrgtransError | OSError | None = None


class Worker:
    """Builds its job once, with the first batch. All that the user should hear travels back with the results."""

    def __init__(self, translator: Translator | Setup, make_job: MakeJob) -> None:
        self._translator, self._make_job = translator, make_job
        self._job: Job | None = None

    def __call__(self, batch: list[Any]) -> Done:
        notices: list[str] = []
        with notices_to(notices.append):
            try:
                translator = self._translator = opened(self._translator)
                self._job = self._job or self._make_job(translator)
                results = self._job(batch)
            except (OrgtransError, OSError) as error:
                return Done([], Usage(), error=error)
        return Done(results, translator._network.take_usage(), tuple(notices))


def opened(translator: Translator | Setup) -> Translator:
    if isinstance(translator, Translator):
        return translator
    fresh = Translator.__new__(Translator)
    fresh.__setstate__(translator)
    return fresh


@contextmanager
def notices_to(receive: Callable[[str], None]) -> Iterator[None]:
    """Divert the package's logged warnings."""
    logger = logging.getLogger("spacy_orgtrans")
    before = logger.handlers, logger.propagate
    logger.handlers, logger.propagate = [_Receiver(receive)], False
    try:
        yield
    finally:
        logger.handlers, logger.propagate = before


def batched(items: Iterable[Any], size: int, weight: Callable[[Any], int] | None, most: int) -> Iterator[list[Any]]:
    """Batches that close at `size` items, or once their weights add up to `most`."""
    batch, load = [], 0
    for item in items:
        batch.append(item)
        load += weight(item) if weight else 0
        if len(batch) == size or load >= most:
            yield batch
            batch, load = [], 0
    if batch:
        yield batch


class _Receiver(logging.Handler):
    def __init__(self, receive: Callable[[str], None]) -> None:
        super().__init__(logging.WARNING)
        self._receive = receive

    def emit(self, record: logging.LogRecord) -> None:
        self._receive(record.getMessage())
