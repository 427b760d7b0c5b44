"""The composer's linear model, its English name model, and the scored pieces of English that it joins."""

import gzip
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import log
from operator import itemgetter
from pathlib import Path
from typing import Any

from ..errors import OrgtransError
from .styles import GROUP_OF_STYLE

COMPOSER_FILE = "composer.json.gz"
EDGE, BRAND, PLACE = "<>", "<brand>", "<place>"
_CACHE_SIZE = 60_000
# A piece this far behind the best never wins, whatever it is joined to.
_HOPELESS = 6.0

Features = dict[str, float]
# Score, text, first word, last word, and (in training only) the features behind the score, as nested tuples.
Piece = tuple[float, str, str, str, Any]
by_score = itemgetter(0)


@dataclass
class ComposerModel:
    """`bigrams` maps a group to counts of "word word", and of "word" alone; "" counts all words."""

    bigrams: dict[str, dict[str, int]] = field(default_factory=dict)
    weights: dict[str, float] = field(default_factory=dict)
    calibration: dict[str, float] = field(default_factory=dict)

    @classmethod
    def load(cls, path: Path) -> "ComposerModel":
        try:
            return cls(**json.loads(gzip.decompress(path.read_bytes())))
        except (OSError, EOFError, ValueError, TypeError) as error:
            raise OrgtransError(f"Can't read the composer {path} ({error}). Train or install it again.") from None

    def save(self, path: Path) -> None:
        text = json.dumps(vars(self), ensure_ascii=False, separators=(",", ":"), sort_keys=True)
        path.write_bytes(gzip.compress(text.encode(), mtime=0))


def weigh(weights: Mapping[str, float], features: Features) -> float:
    total = 0.0
    for name, value in features.items():
        if name in weights:
            total += weights[name] * value
    return total


def count_band(count: float) -> int:
    return min(int(count).bit_length(), 7)


class Scorer:
    """Scores for one style of name."""

    def __init__(self, model: ComposerModel, style: str, beam: int, tracing: bool) -> None:
        self.style, self.group, self.beam = style, GROUP_OF_STYLE[style], beam
        self._weights, self._tracing = model.weights, tracing
        self._own, self._all = model.bigrams.get(self.group, {}), model.bigrams.get("all", {})
        self._seams: dict[tuple[str, str, str], tuple[float, Any]] = {}

    def score(self, features: Features) -> tuple[float, Any]:
        return weigh(self._weights, features), features if self._tracing else None

    def adjust(self, pieces: Sequence[Piece], features: Features) -> list[Piece]:
        extra, why = self.score(features)
        return [(score + extra, text, first, last, why and (trace, why)) for score, text, first, last, trace in pieces]

    def join(self, left: Sequence[Piece], link: str, right: Sequence[Piece]) -> list[Piece]:
        """The promising combinations, unsorted. `link` is a function word, a comma or nothing."""
        joined, seams, tracing = [], self._seams, self._tracing
        glue = " " if not link else ", " if link == "," else f" {link} "
        for place, (score, text, first, last, trace) in enumerate(left, 1):
            for next_score, next_text, next_first, next_last, next_trace in right[
                : max(1, 3 * self.beam // 2 // place)
            ]:
                seam, why = seams.get((last, link, next_first)) or self.seam(last, link, next_first)
                whole_trace = (trace, why, next_trace) if tracing else None
                joined.append((score + seam + next_score, text + glue + next_text, first, next_last, whole_trace))
        return joined

    def best(self, pieces: list[Piece], count: int = 0) -> list[Piece]:
        pieces.sort(key=by_score, reverse=True)
        count, floor = count or self.beam, pieces[0][0] - _HOPELESS * (2 if self._tracing else 1)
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
        style = self.style
        features: Features = {
            f"{last} {link} {first}": 1,
            f"{style}:{last} {link}_": 1,
            f"{style}:_{link} {first}": 1,
            f"~{last[-3:]} {link} {first if first[0] == '<' else first[-3:]}": 1,
        }
        if last == first:
            features[f"twice {link} {last[0] == '<'}"] = 1
        steps = [(last, link), (link, first)] if link.isalpha() else [(last, first)]
        for before, after in steps:
            kind = "link" if link else "edge" if EDGE in (before, after) else "word"
            for name, counts in (("own", self._own), ("all", self._all)):
                seen = counts.get(f"{before} {after}", 0)
                expected = counts.get(before, 0) * counts.get(after, 0) / counts.get("", 1)
                feature = f"{self.group}:affinity {name} {kind}"
                features[feature] = features.get(feature, 0) + log((seen + 0.5) / (expected + 0.5))
                features[f"seen {name} {kind} {count_band(seen)}"] = 1
        if len(self._seams) > _CACHE_SIZE:
            self._seams.clear()
        self._seams[last, link, first] = scored = self.score(features)
        return scored
