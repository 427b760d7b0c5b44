"""Guessing a name's English word by word, with a calibrated probability for each guess."""

from collections.abc import Sequence
from functools import lru_cache
from math import exp, log
from pathlib import Path

from ..modeldir import model_path
from ..records import Answer, Name, Word
from ..structure.vocabulary import split_place
from ..text.english import name_key
from ..text.fold import fold, has_han
from .brands import Speller
from .frames import Unit
from .numerals import NUMBER
from .phrases import PhraseTable
from .renderings import Renderings
from .scoring import COMPOSER_FILE, ComposerModel, Features, Piece, Scorer, weigh
from .search import Search
from .styles import GROUP_OF_STYLE, style_of

BEAM = 6
GUESSES = 10
# No guess is ever sure: only a source can make it so.
HIGHEST_CONFIDENCE = 0.89


class Composer:
    def __init__(
        self,
        phrases: PhraseTable,
        model: str | Path | ComposerModel | None = None,
        beam: int = BEAM,
        tracing: bool = False,
    ) -> None:
        """`tracing` keeps the features behind each score, for training."""
        self._model = (
            model if isinstance(model, ComposerModel) else ComposerModel.load(model_path(model, COMPOSER_FILE))
        )
        self._phrases = phrases
        speller = Speller(phrases)
        self._scorers = {style: Scorer(self._model, style, beam, tracing) for style in GROUP_OF_STYLE}
        self._renderings = {style: Renderings(phrases, speller, scorer) for style, scorer in self._scorers.items()}
        self._on_mainland = lru_cache(maxsize=5000)(self._is_mainland_place)

    def compose(self, name: Name, parent: tuple[int, str] | None = None) -> list[Answer]:
        """Best first. `parent` fixes the English of the name up to an offset."""
        answers = []
        for english, features in self.guesses(name, parent):
            confidence = 1 / (1 + exp(-weigh(self._model.calibration, features)))
            answers.append(Answer(english, min(confidence, HIGHEST_CONFIDENCE), "composed"))
        # Guesses exclude each other.
        if (total := sum(answer.confidence for answer in answers)) > 1:
            for answer in answers:
                answer.confidence /= total
        return answers

    def guesses(self, name: Name, parent: tuple[int, str] | None = None) -> list[tuple[str, Features]]:
        """Distinct names, each with the features that its confidence is computed from."""
        style, pieces = self.search(name, GUESSES, parent)
        shares: dict[str, list] = {}
        for score, english, *_ in pieces:
            shares.setdefault(name_key(english), [0.0, english])[0] += exp(score - pieces[0][0])
        total = sum(share for share, _ in shares.values())
        labels = [word.label for word in name.words]
        unlisted = sum(word.key not in self._phrases for word in name.words)
        shared: Features = {style: 1, "modifiers": labels.count("MC"), "keywords": labels.count("KC")}
        shared |= {f"{style} brands": labels.count("NC"), f"{style} unlisted": unlisted}
        ranked = sorted(shares.values(), key=lambda pair: -pair[0])
        return [(english, {"share": log(share / total), "lead": share / total, **shared}) for share, english in ranked]

    def search(self, name: Name, count: int, parent: tuple[int, str] | None = None) -> tuple[str, list[Piece]]:
        words = _with_whole_numbers(name.words)
        style = style_of(name.text, [(word.key, word.label) for word in words], self._on_mainland)
        if not words:
            return style, []
        units, fixed = _units(name.text, words), None
        if parent and (cut := sum(word.start < parent[0] for word in words)):
            fixed = (cut, parent[1])
        return style, Search(units, self._phrases, self._renderings[style], self._scorers[style], fixed).run(count)

    def _is_mainland_place(self, key: str) -> bool:
        rows = self._phrases.rows(split_place(key)[0]) + self._phrases.rows(key)
        return any(row.listed == "mainland" for row in rows)


def _with_whole_numbers(words: Sequence[Word]) -> list[Word]:
    """The segmenter may cut 第一二五 or a Latin word anywhere; they are read as one."""
    joined: list[Word] = []
    for word in words:
        previous = joined[-1] if joined else None
        if previous and previous.end == word.start:
            key = previous.key + word.key
            if NUMBER.fullmatch(key) or not has_han(key):
                joined[-1] = previous._replace(key=key, end=word.end)
                continue
        joined.append(word)
    return joined


def _units(text: str, words: Sequence[Word]) -> list[Unit]:
    folded, units, inside = fold(text), [], False
    edges = [0, *(edge for word in words for edge in (word.start, word.end)), len(text)]
    for i, (key, start, end, label) in enumerate(words):
        opens = not inside and "(" in folded[edges[2 * i] : start] and ")" in folded[end:]
        closes = (inside or opens) and ")" in folded[end : edges[2 * i + 3]]
        # Latin letters keep their case and spacing.
        has_latin = not all(map(has_han, key)) and not NUMBER.fullmatch(key)
        tag = key if label in ("MC", "KC") else label
        units.append(Unit(text[start:end] if has_latin else key, label, tag, opens, closes, inside))
        inside = (inside or opens) and not closes
    return units
