"""The text in which a phrase's candidates are counted: a local index, if any, and what other sources found."""

from collections.abc import Sequence
from functools import lru_cache
from math import log

from ...sources.base import Found
from ...sources.index import LocalIndex
from ...sources.passages import folded_text


class IndexCounts:
    """An index with its document frequencies remembered, since the same words come up for phrase after phrase."""

    def __init__(self, index: LocalIndex) -> None:
        self.index = index
        self.pages = len(index)
        self.count = lru_cache(1 << 17)(index.count)


class Corpus:
    def __init__(self, counts: IndexCounts | None, found: Sequence[Found]) -> None:
        self.found = found
        self._counts = counts
        self._others = [each for each in found if not (counts and each.source == counts.index.name)]
        self._keys = [folded_text(each.hit.text).key for each in self._others]
        self._letters = set().union(*self._keys)
        self.pages = len(self._others) + (counts.pages if counts else 0)

    def count(self, key: str) -> int:
        """The document frequency of folded Chinese text."""
        others = sum(key in page for page in self._keys) if self._letters.issuperset(key) else 0
        return others + (self._counts.count(key) if self._counts else 0)

    def idf(self, key: str) -> float:
        return log((self.pages + 1) / min(self.count(key) + 1, self.pages + 1))

    def count_titles(self, key: str) -> int:
        return self._counts.index.count_titles(key) if self._counts else 0

    def sample(self, key: str, limit: int) -> list[Found]:
        holding = [each for each, page in zip(self._others, self._keys, strict=True) if key in page][:limit]
        if self._counts and len(holding) < limit:
            index = self._counts.index
            holding += [Found(hit, index.name, index.stage) for hit in index.sample(key, limit - len(holding))]
        return holding
