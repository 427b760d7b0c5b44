"""The phrase table: what each Chinese word, place, brand or character has been in English, and how often."""

import gzip
import json
import zlib
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from ..errors import OrgtransError
from ..modeldir import model_path
from ..structure.vocabulary import split_place

PHRASES_FILE = "phrases.txt.gz"
# Counts are kept apart for these kinds of name, whose habits differ.
GROUPS = ("firm", "hk", "school", "body", "abroad")

Use = Literal[
    "term",  # a modifier, a keyword, or a run of them
    "place",
    "brand",
    "entry",  # CC-CEDICT's English for an organization
    "pinyin",  # the last four are about single characters in brands
    "cantonese",
    "meaning",
    "manner",  # which of those three ways a brand with this character was put into English
]
_TRANSLATING = ("term", "place", "brand", "entry", "meaning")
_SOURCE_COUNTS = {"own": 2.0, "dictionary": 0.5, "title": 0.7, "map": 2.0, "mainland": 2.0}


_decode = json.JSONDecoder().raw_decode


class Row(NamedTuple):
    """`counts` has a number for each of GROUPS, or is empty. `listed` names a list that gives this English."""

    use: Use
    english: str
    counts: Sequence[int] = ()
    listed: str = ""
    rank: int = 0

    @property
    def weight(self) -> float:
        """Counts damped, so that the huge register doesn't drown the rest, plus what a listing is worth."""
        return sum([count**0.8 for count in self.counts if count]) + _SOURCE_COUNTS.get(self.listed, 0) / (
            1 + self.rank
        )


class PhraseTable:
    def __init__(self, model: str | Path | None = None) -> None:
        path = model_path(model, PHRASES_FILE)
        try:
            content = zlib.decompress(path.read_bytes(), wbits=31, bufsize=1 << 25)
        except (OSError, zlib.error) as error:
            raise OrgtransError(f"Can't read the phrase table {path} ({error}). Train or install it again.") from None
        # Lines stay as bytes until asked for, which keeps loading quick and memory small.
        self._content, self._ends = content, np.flatnonzero(np.frombuffer(content, np.uint8) == ord("\n")).data
        self._keys = content[: self._ends[0]].decode().split("\t")
        self._translations = lru_cache(maxsize=4_000)(self._merge)

    def __contains__(self, key: str) -> bool:
        return self._line_of(key) is not None

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def rows(self, key: str) -> list[Row]:
        line = self._line_of(key)
        if line is None:
            return []
        return [
            Row(*fields) for fields in _decode(self._content[self._ends[line] + 1 : self._ends[line + 1]].decode())[0]
        ]

    def translations(self, key: str) -> Sequence[tuple[str, float]]:
        """English phrases with P(English | key), best first. A little is held back for the unseen."""
        return () if self._line_of(key) is None else self._translations(key)

    def entries(self, key: str) -> list[str]:
        """CC-CEDICT's English for a whole organization name."""
        return [row.english for row in self.rows(key) if row.use == "entry"]

    def on_mainland(self, place: str) -> bool:
        return any(row.listed == "mainland" for key in (place, split_place(place)[0]) for row in self.rows(key))

    def items(self) -> Iterator[tuple[str, Sequence[tuple[str, float]]]]:
        return ((key, self._merge(key)) for key in self)

    def _line_of(self, key: str) -> int | None:
        line = bisect_left(self._keys, key)
        return line if line < len(self._keys) and self._keys[line] == key else None

    def _merge(self, key: str) -> list[tuple[str, float]]:
        weights: dict[str, float] = {}
        for row in self.rows(key):
            if row.use in _TRANSLATING and row.english:
                weights[row.english] = weights.get(row.english, 0) + row.weight
        total = sum(weights.values()) + 0.3
        return sorted(((english, weight / total) for english, weight in weights.items()), key=lambda pair: -pair[1])


def write_phrases(table: Iterable[tuple[str, Sequence[Row]]], model: Path) -> None:
    """All keys, which must come sorted, on the first line; then a JSON line of rows for each."""
    keys, lines = [], []
    for key, rows in table:
        if rows:
            keys.append(key)
            fields = [row if row.rank else row[:4] if row.listed else row[:3] for row in rows]
            lines.append(json.dumps(fields, ensure_ascii=False, separators=(",", ":")) + "\n")
    (model / PHRASES_FILE).write_bytes(gzip.compress(("\t".join(keys) + "\n" + "".join(lines)).encode(), mtime=0))
