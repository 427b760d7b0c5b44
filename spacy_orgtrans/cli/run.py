"""One run of a command: its workers, its tally and its closing summary."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

import typer

from ..records import Record
from .options import Engine, Settings
from .status import INCOMPLETE, progress, say

if TYPE_CHECKING:
    from ..translator import Translator

MakeJob = Callable[["Translator"], Callable[[list[Any]], list[Any]]]


class Run:
    def __init__(
        self, settings: Settings, workers: int = 1, engine: Engine = Engine.local, address: str | None = None
    ) -> None:
        self._settings = settings
        self._methods: Counter[str] = Counter()
        self._problems = 0

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        if kind is None:
            say(", ".join(f"{count} {method}" for method, count in self._methods.items()))
            if self._problems:
                raise typer.Exit(INCOMPLETE)

    @cached_property
    def translator(self) -> "Translator":
        return self._settings.translator()

    def map(self, make_job: MakeJob, items: Iterable[Any], batch_size: int, total: int | None = None) -> Iterator[Any]:
        job = make_job(self.translator)
        remaining = iter(items)
        batches = iter(lambda: list(islice(remaining, batch_size)), [])
        return progress((result for batch in batches for result in job(batch)), "Translating", total)

    def count(self, record: Record) -> None:
        self._methods[record["method"]] += 1

    def problem(self, message: str) -> None:
        self._problems += 1
        say(f"Warning: {message}")
