"""What a command says on standard error, and its exit status."""

import re
import sys
import time
from collections.abc import Generator, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")

FAILED = 1
INCOMPLETE = 3
INTERRUPTED = 130
PIPE_CLOSED = 141

MAX_WARNINGS_SHOWN = 100

_QUIET_SECONDS = 1.0
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return _CONTROLS.sub(" ", text)


def say(text: str) -> None:
    print(printable(text), file=sys.stderr)


def progress(items: Iterable[T], description: str, total: int | None = None) -> Generator[T, None, None]:
    """The items, with a bar on the terminal once they have taken a while."""
    remaining = iter(items)
    if not sys.stderr.isatty():
        yield from remaining
        return
    started = time.monotonic()
    for done, item in enumerate(remaining, 1):
        yield item
        if time.monotonic() - started > _QUIET_SECONDS:
            yield from _with_bar(remaining, description, total, done)


def _with_bar(items: Iterator[T], description: str, total: int | None, done: int) -> Iterator[T]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    # Results bound for the same terminal are printed above the bar; those bound for a pipe are left alone.
    console = Console(stderr=True, soft_wrap=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task(description, total=total, completed=done)
        for item in items:
            yield item
            bar.advance(task)
