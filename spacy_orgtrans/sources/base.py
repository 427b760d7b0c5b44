"""The one protocol that every source follows."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Protocol


class Stage(IntEnum):
    """Sources are asked in this order, from cheap to dear."""

    GLOSSARY = 0
    DOCUMENT = 1
    INDEX = 2
    REGISTRY = 3
    SUGGESTION = 4
    SEARCH = 5


@dataclass(frozen=True, slots=True)
class Query:
    """A phrase that must occur, and words in the target language that should. Pages count from 0."""

    name: str
    clues: tuple[str, ...] = ()
    page: int = 0
    candidate: str = ""  # a translation that must occur as well

    def __str__(self) -> str:
        phrases = (f'"{phrase}"' for phrase in (self.name, self.candidate) if phrase)
        return " ".join((*phrases, *self.clues))


@dataclass(frozen=True, slots=True)
class Hit:
    """Text from a page, or with `translation` set, a source's own answer for the very name asked."""

    text: str
    url: str = ""
    title: str = ""
    translation: str | None = None
    acronym: str | None = None


class Source(Protocol):
    name: str
    stage: Stage

    def search(self, query: Query) -> Sequence[Hit]:
        """The hits, best first. Empty means "not there"; a failure raises."""
        ...


@dataclass(frozen=True, slots=True)
class Found:
    """A hit, and the source that gave it."""

    hit: Hit
    source: str
    stage: Stage
