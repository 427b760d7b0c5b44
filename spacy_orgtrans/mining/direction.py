"""What differs between language pairs. Sources, look-up, records and the CLI are shared."""

from collections.abc import Sequence
from typing import Protocol

from ..records import Answer, Name
from ..sources.base import Found, Query


class Direction(Protocol):
    def accepts(self, text: str) -> bool:
        """Whether `text` is in the source language."""
        ...

    def parse(self, texts: Sequence[str]) -> list[Name]: ...

    def guess(self, name: Name) -> list[Answer]:
        """Composed answers, best first."""
        ...

    def query(self, name: Name) -> Query: ...

    def rank(self, name: Name, guesses: Sequence[Answer], found: Sequence[Found]) -> list[Answer]:
        """Guesses and whatever the hits hold as one list, best first, with calibrated confidences."""
        ...
