"""The composer's linear model, its English name model, and the scored pieces of English that it joins."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from math import log
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

from .stored import read_part, write_part
from .styles import GROUP_OF_STYLE

COMPOSER_FILE = "composer.json.gz"
COMPOSER_FORMAT = 1
EDGE, BRAND, PLACE = "<>", "<brand>", "<place>"
_CACHE_SIZE = 20_000

Features = dict[str, float]
# Features that are simply present.
Cues = Sequence[str]
# Score, text, first word, last word, and (in training only) the features behind the score, as nested tuples.
Piece = tuple[float, str, str, str, Any]
by_score = itemgetter(0)


class Effort(NamedTuple):
    """How many pieces are kept for a stretch, how far behind the best they may be, and whether features are kept."""

    beam: int = 5
    margin: float = 4.0
    tracing: bool = False


@dataclass
class ComposerModel:
    """`bigrams` maps a group to counts of "word word", and of "word" alone; "" counts all words."""

    bigrams: dict[str, dict[str, int]] = field(default_factory=dict)
    weights: dict[str, float] = field(default_factory=dict)
    calibration: dict[str, float] = field(default_factory=dict)

    @classmethod
    def load(cls, path: Path) -> "ComposerModel":
        stored = read_part(path, COMPOSER_FORMAT)
        return cls(stored["bigrams"], stored["weights"], stored["calibration"])

    def save(self, path: Path) -> None:
        write_part(path, COMPOSER_FORMAT, vars(self))


def weighted_sum(weights: Mapping[str, float], features: Features) -> float:
    total = 0.0
    for name, value in features.items():
        total += weights.get(name, 0.0) * value
    return total


def count_band(count: int) -> int:
    return count.bit_length() if count < 64 else 7


class Scorer:
    """Scores for one style of name."""

    def __init__(self, model: ComposerModel, style: str, effort: Effort) -> None:
        self.style, self.group = style, GROUP_OF_STYLE[style]
        self.beam, self.margin, self._tracing = effort
        self._weights = model.weights
        self._counts = [(name, model.bigrams.get(group, {})) for name, group in (("own", self.group), ("all", "all"))]
        self._seams: dict[tuple[str, str, str], tuple[float, Any]] = {}
        self._affinity = lru_cache(_CACHE_SIZE // 8)(self._affinity_of)

    def score(self, features: Features) -> tuple[float, Any]:
        return weighted_sum(self._weights, features), features if self._tracing else None

    def score_cues(self, cues: Cues) -> tuple[float, Any]:
        return sum(filter(None, map(self._weights.get, cues))), dict(Counter(cues)) if self._tracing else None

    def adjust(self, pieces: Sequence[Piece], cues: Cues) -> list[Piece]:
        extra, why = self.score_cues(cues)
        return [(score + extra, text, first, last, why and (trace, why)) for score, text, first, last, trace in pieces]

    def join(self, left: Sequence[Piece], link: str, right: Sequence[Piece]) -> list[Piece]:
        """The promising combinations of two sorted lists, unsorted. `link` is a function word, a comma or nothing."""
        joined, seams, tracing = [], self._seams, self._tracing
        glue = " " if not link else ", " if link == "," else f" {link} "
        floor = left[0][0] + right[0][0] - self.margin
        for place, (score, text, first, last, trace) in enumerate(left, 1):
            for next_score, next_text, next_first, next_last, next_trace in right[: 3 * self.beam // 2 // place or 1]:
                if score + next_score < floor:
                    break
                seam, why = seams.get((last, link, next_first)) or self.seam(last, link, next_first)
                whole_trace = (trace, why, next_trace) if tracing else None
                joined.append((score + seam + next_score, text + glue + next_text, first, next_last, whole_trace))
        return joined

    def best(self, pieces: list[Piece], count: int = 0) -> list[Piece]:
        if len(pieces) < 2:
            return pieces
        pieces.sort(key=by_score, reverse=True)
        count, floor = count or self.beam, pieces[0][0] - self.margin * (2 if count else 1)
        kept: dict[str, Piece] = {}
        for piece in pieces:
            if len(kept) == count or piece[0] < floor:
                break
            if piece[1] not in kept:
                kept[piece[1]] = piece
        return list(kept.values())

    def seam(self, last: str, link: str, first: str) -> tuple[float, Any]:
        """How well two words follow each other, with `link` between them."""
        if known := self._seams.get((last, link, first)):
            return known
        cues = [
            f"{last} {link} {first}",
            f"{self.style}:{last} {link}_",
            f"{self.style}:_{link} {first}",
            f"~{last[-3:]} {link} {first if first[0] == '<' else first[-3:]}",
        ]
        if last == first:
            cues.append(f"twice {link} {last[0] == '<'}")
        if link.isalpha():
            parts = [self._affinity(last, link, "link"), self._affinity(link, first, "link")]
        else:
            parts = [self._affinity_of(last, first, "link" if link else "edge" if EDGE in (last, first) else "word")]
        score, why = self.score_cues(cues)
        for extra, _ in parts:
            score += extra
        if len(self._seams) > _CACHE_SIZE:
            self._seams.clear()
        self._seams[last, link, first] = scored = (score, why and (why, *(trace for _, trace in parts)))
        return scored

    def _affinity_of(self, before: str, after: str, kind: str) -> tuple[float, Any]:
        """How much more often than by chance one word follows the other, in this group's names and in all."""
        features: Features = {}
        for name, counts in self._counts:
            seen = counts.get(f"{before} {after}", 0)
            expected = counts.get(before, 0) * counts.get(after, 0) / counts.get("", 1)
            features[f"{self.group}:affinity {name} {kind}"] = log((seen + 0.5) / (expected + 0.5))
            features[f"seen {name} {kind} {count_band(seen)}"] = 1
        return self.score(features)
