"""The learned ranking: a few weights over links, place and repetition."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ...lexicon.scoring import weighted_sum
from ...lexicon.stored import read_part
from ...modeldir import model_path
from ...records import Answer
from ..choice import probabilities
from ..patterns import Patterns
from .candidates import Candidate, describe, pool
from .links import Linker
from .matcher import Matcher
from .sightings import Reading, sight

WEIGHTS_PART = "ranker.json.gz"
FORMAT = 1
PATTERNS_PART = "ranker-patterns.json"


@dataclass(frozen=True)
class LearnedRanker:
    matcher: Matcher
    patterns: Patterns
    weights: Mapping[str, float]

    @classmethod
    def load(cls, model: str | Path | None, matcher: Matcher) -> "LearnedRanker":
        weights = read_part(model_path(model, WEIGHTS_PART), FORMAT)["learned"]
        return cls(matcher, Patterns.load(model_path(model, PATTERNS_PART)), weights)

    def candidates(self, linker: Linker, readings: Sequence[Reading], guesses: Sequence[Answer]) -> list[Candidate]:
        sought = [guess.translation for guess in guesses if guess.method != "composed"]
        return describe(linker, pool(sight(linker, readings, sought)), guesses, self.matcher, self.patterns)


def best_first(weights: Mapping[str, float], candidate: Candidate) -> Candidate:
    """The candidate with its sightings in order of merit. It is judged by the first."""
    order = sorted(range(len(candidate.features)), key=lambda at: -weighted_sum(weights, candidate.features[at]))
    return replace(
        candidate,
        sightings=[candidate.sightings[at] for at in order],
        features=[candidate.features[at] for at in order],
    )


def weigh(weights: Mapping[str, float], candidates: Sequence[Candidate]) -> list[tuple[Candidate, float]]:
    """Each candidate with its probability, best first. What is left of 1 is the chance that none is right."""
    ordered = [best_first(weights, candidate) for candidate in candidates]
    chances = probabilities(weights, [candidate.features[0] for candidate in ordered])
    return sorted(zip(ordered, chances, strict=True), key=lambda pair: -pair[1])
