"""Fitting the composer's weights: make the right guess likeliest among each name's candidates."""

from array import array
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import optimize, sparse

from ...lexicon.scoring import Features, Piece
from ...text.english import LEGAL_WORDS, plain_words

# Where no candidate is right, the nearest ones still teach order and wording, with less weight.
NEAR_MISS_WEIGHT = 0.2
NEAR_ENOUGH = 0.45
PENALTY = 1.5
SMALLEST_WEIGHT = 0.04

_plain = cache(plain_words)


class Candidates:
    """Candidates as sums of parts and parts as sums of features: most parts recur, so this stays small."""

    def __init__(self) -> None:
        self._features: dict[str, int] = {}
        self._parts: dict[int, int] = {}
        self._part_rows = (array("f"), array("i"), array("q", [0]))
        self._candidate_parts, self._candidate_ends = array("i"), array("q", [0])
        self._owners, self._nearness = array("i"), array("f")
        self._recent: dict[int, int] = {}  # by object, for one name's candidates
        self._seen: dict[int, set[str]] = {}

    def add(self, owner: int, pieces: Sequence[Piece], references: Sequence[str]) -> None:
        wanted = list(map(_words, references))
        keys, grams = set(map("".join, wanted)), list(map(_grams, wanted))
        seen, self._recent = self._seen.setdefault(owner, set()), {}
        for _, english, _, _, trace in pieces:
            if english not in seen:
                seen.add(english)
                words = _words(english)
                own = _grams(words)
                overlap = max(2 * len(own & other) / (len(own) + len(other)) for other in grams)
                self._owners.append(owner)
                self._nearness.append(2.0 if "".join(words) in keys else overlap)
                self._candidate_parts.extend(map(self._part, _flatten(trace)))
                self._candidate_ends.append(len(self._candidate_parts))

    def fit(self, start: dict[str, float], prior: dict[str, float]) -> dict[str, float]:
        """Maximize the likelihood of each name's nearest candidates, with weights drawn towards `prior`."""
        order = np.argsort(self._owners, kind="stable")
        owners, nearness = np.array(self._owners)[order], np.array(self._nearness)[order]
        parts = sparse.csr_matrix(tuple(map(np.array, self._part_rows)), (len(self._parts), len(self._features)))
        ones = np.ones(len(self._candidate_parts), np.float32)
        candidates = sparse.csr_matrix(
            (ones, self._candidate_parts, self._candidate_ends), (len(order), len(self._parts))
        )[order]
        _, starts, owners = np.unique(owners, return_index=True, return_inverse=True)
        nearest = np.maximum.reduceat(nearness, starts)
        is_best = nearness == nearest[owners]
        importance = np.where(nearest > 1, 1, np.where(nearest >= NEAR_ENOUGH, NEAR_MISS_WEIGHT, 0))
        centre = np.array([prior.get(name, 0.0) for name in self._features])
        # Frequent features get smaller steps, without which L-BFGS takes hundreds of iterations.
        scale = 1 / np.sqrt(1 + 0.002 * (parts.power(2).T @ (candidates.T @ np.ones(len(order), np.float32))))

        def loss(scaled: np.ndarray) -> tuple[float, np.ndarray]:
            weights = scaled * scale
            scores = (candidates @ (parts @ weights.astype(np.float32))).astype(float)
            odds = np.exp(scores - np.maximum.reduceat(scores, starts)[owners]) + 1e-30
            total, good = np.add.reduceat(odds, starts), np.add.reduceat(odds * is_best, starts)
            slope = (importance[owners] * odds * (1 / total[owners] - is_best / good[owners])).astype(np.float32)
            drift = weights - centre
            value = importance @ np.log(total / good) + PENALTY / 2 * drift @ drift
            return value, (parts.T @ (candidates.T @ slope) + PENALTY * drift) * scale

        first = np.array([start.get(name, 0.0) for name in self._features]) / scale
        fitted = (
            optimize.minimize(loss, first, jac=True, method="L-BFGS-B", options={"maxiter": 70, "maxcor": 6}).x * scale
        )
        weights = {name: round(float(weight), 3) for name, weight in zip(self._features, fitted, strict=True)}
        return prior | {
            name: weight for name, weight in weights.items() if abs(weight) >= SMALLEST_WEIGHT or name in prior
        }

    def _part(self, features: Features) -> int:
        if id(features) in self._recent:
            return self._recent[id(features)]
        identity = hash((*features, *features.values()))
        if identity not in self._parts:
            self._parts[identity] = len(self._parts)
            values, columns, ends = self._part_rows
            values.extend(features.values())
            columns.extend(self._features.setdefault(name, len(self._features)) for name in features)
            ends.append(len(columns))
        self._recent[id(features)] = self._parts[identity]
        return self._parts[identity]


def _flatten(trace: Any) -> Iterator[Features]:
    pending = [trace]
    while pending:
        item = pending.pop()
        if type(item) is dict:
            yield item
        elif item:
            pending += item


def _words(english: str) -> list[str]:
    words = [word for token in english.split() for word in _plain(token) if word != "the"]
    while len(words) > 1 and words[-1] in LEGAL_WORDS:
        words.pop()
    return words


def _grams(words: list[str]) -> set[object]:
    return {*words, *pairwise(["", *words, ""])}
