"""Pages cut into passages, and names located in them whatever their script, width or line breaks."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ..text.fold import BLANK, fold

CORE = 8_000
REACH = 4_000
ELLIPSIS = "…"

_BLANK = re.compile(f"[{BLANK}]")
_UNSEEN, _DROPPED = 0, 1


class Passage(NamedTuple):
    """`text[start:end]` is the core. The cores tile the page; the rest is context on either side."""

    text: str
    start: int
    end: int


def split_passages(page: str) -> Iterator[Passage]:
    """Passages of bounded length, so that no hit is costly however long its page."""
    start = 0
    while True:
        end = len(page)
        if end - start > CORE + REACH:
            end = page.rfind("\n", start + CORE // 2, start + CORE) + 1 or start + CORE
        first, last = max(start - REACH, 0), end + REACH
        before, after = ELLIPSIS * (first > 0), ELLIPSIS * (last < len(page))
        shift = len(before) - first
        yield Passage(before + page[first:last] + after, start + shift, end + shift)
        if end == len(page):
            return
        start = end


@cache
def _fold_table() -> np.ndarray:
    return np.zeros(0x110000, np.uint32)


class FoldedText:
    """`fold_key(text)` with its offsets, computed on arrays: pages are too long to fold by the character."""

    def __init__(self, text: str) -> None:
        codes = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)
        table = _fold_table()
        folded = table.take(codes)
        if not folded.all():
            for code in np.unique(codes[folded == _UNSEEN]).tolist():
                char = fold(chr(code))
                table[code] = _DROPPED if _BLANK.match(char) else ord(char)
            folded = table.take(codes)
        self.text = text
        self.offsets = np.flatnonzero(folded != _DROPPED)
        self.codes = folded[self.offsets]
        self.key = self.codes.tobytes().decode("utf-32-le", "surrogatepass")

    def span(self, at: int, length: int) -> tuple[int, int]:
        """Where `key[at : at + length]` stands in the text."""
        return self.offsets.item(at), self.offsets.item(at + length - 1) + 1

    def find(self, key: str) -> Iterator[tuple[int, int]]:
        """The start and end in the text of each occurrence of a folded name."""
        at = self.key.find(key) if key else -1
        while at >= 0:
            yield self.span(at, len(key))
            at = self.key.find(key, at + len(key))


@lru_cache(maxsize=128)
def folded_text(text: str) -> FoldedText:
    """Shared, since the names of one document all ask about the same passages."""
    return FoldedText(text)
