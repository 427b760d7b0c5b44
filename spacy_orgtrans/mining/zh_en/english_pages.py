"""Cao and Li's idea on the main job: a composed name that English writers use is likelier to be the real one."""

from collections.abc import Sequence
from dataclasses import replace

from ...records import Answer
from ...sources.index import LocalIndex
from ...text.fold import has_han
from ..answers import UNATTESTED_CEILING
from .fragments import LEGAL_FORMS, fragment

GUESSES_CHECKED = 5
PAGES_CHECKED = 10

# Fitted on pages/train.tsv with English Wikipedia pages in the index. Similar contexts added nothing to it.
_ODDS = 4.7
_ENDS = 300


def favour_written(guesses: Sequence[Answer], index: LocalIndex) -> list[Answer]:
    """The guesses, weighed again. They stay guesses: such a page doesn't say whose name it is."""
    odds = [
        _ODDS if place < GUESSES_CHECKED and _is_written(guess.translation, index) else 1.0
        for place, guess in enumerate(guesses)
    ]
    total = 1 + sum(guess.confidence * (each - 1) for guess, each in zip(guesses, odds, strict=True))
    weighed = [
        replace(guess, confidence=min(guess.confidence * each / total, max(UNATTESTED_CEILING, guess.confidence)))
        for guess, each in zip(guesses, odds, strict=True)
    ]
    return sorted(weighed, key=lambda guess: -guess.confidence)


def _is_written(english: str, index: LocalIndex) -> bool:
    tokens = fragment(english)
    last = max((at for at, word in enumerate(tokens.words) if word not in LEGAL_FORMS), default=0)
    hits = index.sample(english[: tokens.spans[last][1]], PAGES_CHECKED) if last else []
    return any(not has_han(hit.text[:_ENDS] + hit.text[-_ENDS:]) for hit in hits)
