"""Scoring a baseline, which gives bare lists of translations and no records."""

from collections.abc import Iterable, Sequence

from ...mining.inquiry import Outcome
from ...mining.record import make_record
from ...records import Answer, Name
from .measure import Gold, score


def score_rankings(gold: Sequence[Gold], rankings: Iterable[Sequence[str]]) -> dict[str, dict[str, float]]:
    outcomes = (Outcome([Answer(text, 0.0, "composed") for text in ranking]) for ranking in rankings)
    return score(gold, (make_record(Name("", ""), outcome, 0.0, 5) for outcome in outcomes))
