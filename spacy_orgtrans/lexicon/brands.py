"""The ways to put a proper name into English: as others did, by pinyin, by Cantonese, or by meaning."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product
from math import log

from ..text.fold import HAN, fold_key, has_han
from . import pinyin
from .phrases import PhraseTable, Row
from .scoring import Features

MANNERS = ("pinyin", "cantonese", "meaning", "other")
_RUNS = re.compile(f"[{HAN}]+|[^{HAN}·‧・•]+")


class Speller:
    def __init__(self, phrases: PhraseTable) -> None:
        self._phrases = phrases
        self._character = lru_cache(maxsize=10_000)(self._describe)

    def pinyin(self, key: str) -> str:
        """One word, or for a long name, a word for every two characters."""
        syllables = [self._character(char)["pinyin"][0][0] for char in key]
        if len(key) < 4 or len(key) % 2:
            return pinyin.spell(syllables)
        return " ".join(pinyin.spell(syllables[i : i + 2]) for i in range(0, len(key), 2))

    def spellings(self, key: str, style: str) -> Iterator[tuple[str, Features]]:
        """Character by character. Cantonese and meaning are habits outside the mainland."""
        characters = [self._character(char) for char in key]
        size = min(len(key), 5)
        for index, manner in enumerate(
            MANNERS[:3] if size <= 3 and style in ("hk", "tw", "school-abroad", "body-abroad") else MANNERS[:1]
        ):
            habit = sum(character["manner"][index][1] for character in characters) / len(key)
            features: Features = {f"{style}:{manner} {size}": 1, f"{style}:{manner} habit": habit, manner: 1}
            if manner == "pinyin":
                yield self.pinyin(key), features
                continue
            choices = [
                (sum(score for _, score in choice), " ".join(word for word, _ in choice))
                for choice in product(*(character[manner] for character in characters))
            ]
            for score, english in sorted(choices, reverse=True)[:2]:
                yield english, features | {f"{manner} likelihood": score}

    def _describe(self, char: str) -> dict[str, list[tuple[str, float]]]:
        rows = self._phrases.rows(char)
        described = {use: _log_shares([row for row in rows if row.use == use])[:2] for use in MANNERS[:3]}
        described["pinyin"] = described["pinyin"] or [((pinyin.readings(char) or (char,))[0], 0.0)]
        counts = {row.english: sum(row.counts) for row in rows if row.use == "manner"}
        total = sum(counts.values()) + 2 * len(MANNERS)
        described["manner"] = [(manner, log((counts.get(manner, 0) + 2) * len(MANNERS) / total)) for manner in MANNERS]
        return described


def script_runs(text: str) -> list[str]:
    """A name cut at its dots and where the script changes. Chinese is folded; the rest stays as written."""
    runs = (fold_key(run) if has_han(run) else " ".join(run.split()) for run in _RUNS.findall(text))
    return [run for run in runs if fold_key(run)]


def _log_shares(rows: Sequence[Row]) -> list[tuple[str, float]]:
    total = sum(sum(row.counts) for row in rows) + 1
    return sorted(((row.english, log((sum(row.counts) + 0.1) / total)) for row in rows), key=lambda pair: -pair[1])
