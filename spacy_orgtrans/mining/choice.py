"""Choosing among a name's candidates, or none of them, by a few weights on named features."""

import math
from collections.abc import Mapping, Sequence

from ..lexicon.scoring import Features, weighted_sum


def probabilities(weights: Mapping[str, float], candidates: Sequence[Features]) -> list[float]:
    """A softmax in which "none of these" scores 0, so that a poor best candidate gets a low probability."""
    scores = [weighted_sum(weights, features) for features in candidates]
    top = max([0.0, *scores])
    odds = [math.exp(score - top) for score in scores]
    total = math.exp(-top) + sum(odds)
    return [each / total for each in odds]


def best_few(weights: Mapping[str, float], candidates: Sequence[Features], limit: int) -> list[int]:
    """The positions of the likeliest candidates, best first."""
    chances = probabilities(weights, candidates)
    return sorted(range(len(chances)), key=lambda at: -chances[at])[:limit]
