"""The text being annotated, as a source."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate

import numpy as np

from ..text.fold import HAN, fold_key
from .base import Hit, Query, Stage
from .passages import FoldedText, Passage, folded_text, split_passages

MAX_HITS = 8

_GLOSS_REACH = 24
_OTHER_SCRIPT = re.compile(f"[^\\W\\d_{HAN}]{{2}}")


class DocumentSource:
    """Folds the text once; after that a name costs its own occurrences, not the text's length."""

    name = "document"
    stage = Stage.DOCUMENT

    def __init__(self, text: str, url: str = "") -> None:
        self.text = text
        self.url = url

    def search(self, query: Query) -> Sequence[Hit]:
        key = fold_key(query.name)
        if query.page or not key:
            return []
        if len(self._passages) == 1:
            return [Hit(self.text, self.url)] if key in folded_text(self.text).key else []
        glossed: dict[int, bool] = {}
        for start, end in self._occurrences(key):
            number = bisect_right(self._core_ends, start)
            if not glossed.get(number):
                glossed[number] = bool(_OTHER_SCRIPT.search(self.text, end, end + _GLOSS_REACH))
        chosen = sorted(glossed, key=lambda number: not glossed[number])[:MAX_HITS]
        return [Hit(self._passages[number].text, self.url) for number in chosen]

    @cached_property
    def _passages(self) -> list[Passage]:
        return list(split_passages(self.text))

    @cached_property
    def _core_ends(self) -> list[int]:
        return list(accumulate(passage.end - passage.start for passage in self._passages))

    @cached_property
    def _folded(self) -> FoldedText:
        return FoldedText(self.text)

    @cached_property
    def _sorted_pairs(self) -> tuple[np.ndarray, np.ndarray]:
        pairs = _pairs(self._folded.codes)
        order = np.argsort(pairs, kind="stable")
        return pairs[order], order

    def _occurrences(self, key: str) -> Iterator[tuple[int, int]]:
        """Found from the name's rarest pair of characters."""
        if len(key) == 1:
            yield from self._folded.find(key)
            return
        pairs, order = self._sorted_pairs
        wanted = _pairs(np.array([ord(char) for char in key]))
        firsts, lasts = pairs.searchsorted(wanted), pairs.searchsorted(wanted, "right")
        rarest = int((lasts - firsts).argmin())
        for at in (order[firsts[rarest] : lasts[rarest]] - rarest).tolist():
            if at >= 0 and self._folded.key.startswith(key, at):
                yield self._folded.span(at, len(key))


def _pairs(codes: np.ndarray) -> np.ndarray:
    return codes[:-1].astype(np.int64) << 21 | codes[1:]
