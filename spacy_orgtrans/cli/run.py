"""One run of a command: its workers, its tally and its closing summary."""

import sys
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing
from functools import cached_property
from typing import TYPE_CHECKING, Any, get_args

import typer

from ..errors import OrgtransError
from ..records import Method, Record
from ..sources.usage import Usage
from .options import Engine, Settings
from .status import INCOMPLETE, MAX_WARNINGS_SHOWN, progress, say

if TYPE_CHECKING:
    from ..parallel.worker import Done, MakeJob
    from ..translator import Translator


class Run:
    """Leaving the `with` block prints the summary, and sets the exit status if anything was left undone."""

    def __init__(
        self, settings: Settings, workers: int = 1, engine: Engine = Engine.local, address: str | None = None
    ) -> None:
        if address and engine != Engine.ray:
            raise OrgtransError("--address names a Ray cluster. Add --engine ray, or leave it out.")
        self._settings, self._workers, self._engine, self._address = settings, workers, engine, address
        self._methods: Counter[str] = Counter()
        self._usage = Usage()
        self._heard: set[str] = set()
        self._warnings = self._problems = 0
        self._stack = ExitStack()

    def __enter__(self) -> "Run":
        from ..parallel.worker import notices_to

        self._stack.enter_context(notices_to(self._notice))
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        self._stack.close()
        if kind is None:
            self._summarize()

    @cached_property
    def translator(self) -> "Translator":
        return self._settings.translator()

    def map(
        self,
        make_job: "MakeJob",
        items: Iterable[Any],
        batch_size: int,
        total: int | None = None,
        weight: Callable[[Any], int] | None = None,
        max_weight: int = sys.maxsize,
    ) -> Iterator[Any]:
        """A result for each item, in order. Each worker calls `make_job` once, and its job once for each batch."""
        from ..parallel.worker import batched

        batches = batched(items, batch_size, weight, max_weight)
        done = self._stack.enter_context(closing(self._work(self.translator, make_job, batches)))
        return self._stack.enter_context(closing(progress(self._results(done), "Translating", total)))

    def count(self, record: Record) -> None:
        self._methods[record["method"]] += 1

    def warn(self, message: str) -> None:
        self._warnings += 1
        if self._warnings <= MAX_WARNINGS_SHOWN:
            say(f"Warning: {message}")

    def problem(self, message: str) -> None:
        """Warn of input that could not be read or answered as it should."""
        self._problems += 1
        self.warn(message)

    def _work(
        self, translator: "Translator", make_job: "MakeJob", batches: Iterable[list[Any]]
    ) -> Generator["Done", None, None]:
        if self._engine == Engine.ray:
            from ..parallel.cluster import map_on_ray

            yield from map_on_ray(translator, make_job, batches, self._workers, self._address)
        elif self._workers > 1:
            from ..parallel.processes import map_on_processes

            yield from map_on_processes(translator, make_job, batches, self._workers)
        else:
            from ..parallel.worker import Worker

            yield from map(Worker(translator, make_job), batches)

    def _results(self, batches: Iterable["Done"]) -> Iterator[Any]:
        for done in batches:
            if done.error:
                raise done.error
            for notice in done.notices:
                self._notice(notice)
            self._add(done.usage)
            yield from done.results

    def _notice(self, message: str) -> None:
        """Every worker may bring the same one."""
        if message not in self._heard:
            self._heard.add(message)
            self.problem(message)

    def _add(self, usage: Usage) -> None:
        for request in usage.planned:
            say(f"Would send to {request}")
        self._usage.add(usage)

    def _summarize(self) -> None:
        sys.stdout.flush()
        if "translator" in vars(self):
            self._add(self.translator._network.take_usage())
        if self._warnings > MAX_WARNINGS_SHOWN:
            say(f"{self._warnings - MAX_WARNINGS_SHOWN:,} more warnings are not shown.")
        if total := self._methods.total():
            counts = (f"{self._methods[method]:,} {method}" for method in get_args(Method) if self._methods[method])
            say(f"{total:,} name{'s' * (total != 1)}: {', '.join(counts)}.")
        for line in self._usage.summary():
            say(line)
        if self._problems or self._usage.incomplete:
            say("The run is incomplete: mend what is said above, then run it again.")
            raise typer.Exit(INCOMPLETE)
