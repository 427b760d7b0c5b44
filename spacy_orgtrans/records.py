"""The data that passes between rooms, and the plain record that users get."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypedDict

Method = Literal["glossary", "registry", "document", "pages", "suggested", "composed", "none"]

RECORD_VERSION = 1


class Chunk(NamedTuple):
    """A stretch of a name: location (LC), proper name (NC), modifier (MC) or keyword (KC)."""

    start: int
    end: int
    label: str


class Word(NamedTuple):
    """A word of a name. `key` is its folded text, `label` its chunk's."""

    key: str
    start: int
    end: int
    label: str


@dataclass(slots=True)
class Name:
    """A name taken apart. Offsets point into `text`, which is exactly what the user gave."""

    text: str
    key: str
    chunks: list[Chunk] = field(default_factory=list)
    words: list[Word] = field(default_factory=list)
    clues: tuple[str, ...] | None = None  # None until someone has chosen them


class Evidence(TypedDict):
    source: str
    url: str
    snippet: str


@dataclass(slots=True)
class Answer:
    """One possible translation, with the probability that it is right."""

    translation: str
    confidence: float
    method: Method
    evidence: list[Evidence] = field(default_factory=list)
    acronym: str | None = None


class Candidate(TypedDict):
    translation: str
    confidence: float
    method: Method


class ChunkRecord(TypedDict):
    text: str
    start: int
    end: int
    label: str


class Record(TypedDict):
    """What `Translator.translate` returns and `ent._.org_translation` holds."""

    name: str
    translation: str | None
    acronym: str | None
    confidence: float
    method: Method
    candidates: list[Candidate]
    chunks: list[ChunkRecord]
    words: list[str]
    evidence: list[Evidence]
    warnings: list[str]
    version: int
