"""Guessing a name's English word by word, with a calibrated probability for each guess."""

from collections.abc import Sequence
from functools import lru_cache
from math import exp, log
from pathlib import Path

from ..modeldir import model_path
from ..records import Answer, Name, Word
from ..structure.vocabulary import SPLIT_KEYWORDS
from ..text.fold import all_han, fold, has_han
from .brands import Speller
from .frames import Unit
from .numerals import NUMBER
from .phrases import PhraseTable
from .renderings import Renderings
from .scoring import COMPOSER_FILE, ComposerModel, Effort, Features, Piece, Scorer, weighted_sum
from .search import Search, Stretches
from .styles import GROUP_OF_STYLE, style_of

GUESSES = 10
# No guess is ever sure: only a source can make it so.
HIGHEST_CONFIDENCE = 0.89

_SPELLING = dict.fromkeys(b" ,.'-()")


class Composer:
    def __init__(
        self, phrases: PhraseTable, model: str | Path | ComposerModel | None = None, effort: Effort | None = None
    ) -> None:
        if not isinstance(model, ComposerModel):
            model = ComposerModel.load(model_path(model, COMPOSER_FILE))
        self._phrases, self._calibration = phrases, model.calibration
        speller = Speller(phrases)
        self._scorers = {style: Scorer(model, style, effort or Effort()) for style in GROUP_OF_STYLE}
        self._renderings = {style: Renderings(phrases, speller, scorer) for style, scorer in self._scorers.items()}
        self._stretches: dict[str, Stretches] = {style: {} for style in GROUP_OF_STYLE}
        self._on_mainland = lru_cache(maxsize=5000)(phrases.on_mainland)

    def compose(self, name: Name, parent: tuple[int, str] | None = None) -> list[Answer]:
        """Best first. `parent` fixes the English of the name up to an offset."""
        shares, difficulty = self.guesses(name, parent)
        base = weighted_sum(self._calibration, difficulty)
        odds = [exp(base + weighted_sum(self._calibration, share_features(share))) for share, _ in shares]
        confidences = [min(odd / (1 + odd), HIGHEST_CONFIDENCE) for odd in odds]
        total = max(sum(confidences), 1)  # guesses exclude each other
        return [
            Answer(english, chance / total, "composed")
            for (_, english), chance in zip(shares, confidences, strict=True)
        ]

    def guesses(self, name: Name, parent: tuple[int, str] | None = None) -> tuple[list[tuple[float, str]], Features]:
        """Distinct names, each after its share of the probability, and what makes the name hard to guess."""
        style, pieces = self.search(name, GUESSES, parent)
        pooled: dict[str, tuple[float, str]] = {}
        for score, english, _, _, _ in pieces:
            key = english.translate(_SPELLING).lower()
            share, english = pooled.get(key) or (0.0, english)
            pooled[key] = share + exp(score - pieces[0][0]), english
        total = sum([share for share, _ in pooled.values()])
        labels = [word.label for word in name.words]
        difficulty: Features = {style: 1, "modifiers": labels.count("MC"), "keywords": labels.count("KC")}
        difficulty[f"{style} brands"] = labels.count("NC")
        difficulty[f"{style} unlisted"] = sum([word.key not in self._phrases for word in name.words])
        return sorted([(share / total, english) for share, english in pooled.values()], reverse=True), difficulty

    def search(self, name: Name, count: int, parent: tuple[int, str] | None = None) -> tuple[str, list[Piece]]:
        words = _regrouped(name.words)
        style = style_of(name.text, [(word.key, word.label) for word in words], self._on_mainland)
        if not words:
            return style, []
        units, fixed = _units(name.text, words), None
        if parent and (cut := sum(word.start < parent[0] for word in words)):
            fixed = (cut, parent[1])
        search = Search(
            units, self._phrases, self._renderings[style], self._scorers[style], self._stretches[style], fixed
        )
        return style, search.run(count)


def share_features(share: float) -> Features:
    return {"share": log(share), "lead": share}


def _regrouped(words: Sequence[Word]) -> list[Word]:
    """The words as English needs them: 第一二五 or a Latin word in one piece, and 科学院 in two."""
    joined: list[Word] = []
    for word in words:
        previous = joined[-1] if joined else None
        if word.key in SPLIT_KEYWORDS:
            joined.append(Word(word.key[:-1], word.start, word.end - 1, "MC"))
            word, previous = Word(word.key[-1], word.end - 1, word.end, "KC"), None
        if previous and previous.end == word.start:
            key = previous.key + word.key
            if NUMBER.fullmatch(key) or not has_han(key):
                joined[-1] = previous._replace(key=key, end=word.end)
                continue
        joined.append(word)
    return joined


def _units(text: str, words: Sequence[Word]) -> tuple[Unit, ...]:
    folded, units, inside = fold(text), [], False
    edges = [0, *(edge for word in words for edge in (word.start, word.end)), len(text)]
    for i, (key, start, end, label) in enumerate(words):
        opens = not inside and "(" in folded[edges[2 * i] : start] and ")" in folded[end:]
        closes = (inside or opens) and ")" in folded[end : edges[2 * i + 3]]
        # Latin letters keep their case and spacing.
        has_latin = not all_han(key) and not NUMBER.fullmatch(key)
        tag = key if label in ("MC", "KC") else label
        if label == "KC" and i and words[i - 1].key + key in SPLIT_KEYWORDS:
            tag = words[i - 1].key + key
        units.append(Unit(text[start:end] if has_latin else key, label, tag, opens, closes, inside))
        inside = (inside or opens) and not closes
    return tuple(units)
