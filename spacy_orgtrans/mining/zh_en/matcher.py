"""Whether an English name and a Chinese one are the same name, judged from their word links alone."""

from collections.abc import Mapping, Sequence
from math import exp
from pathlib import Path
from typing import Any, TypedDict

import numpy as np

from ...lexicon.stored import read_part
from ...modeldir import model_path
from .comparison import Comparison, Habits
from .fragments import fragment
from .links import Linker

PART = "matcher.json.gz"
FORMAT = 1


class WordLink(TypedDict):
    zh: str
    en: str
    zh_start: int
    zh_end: int
    en_start: int
    en_end: int
    score: float


class Match(TypedDict):
    """What `Translator.match` returns."""

    zh: str
    en: str
    score: float
    links: list[WordLink]


def word_links(linker: Linker, english: str) -> list[WordLink]:
    """The likelier links as plain data, with offsets into the two names as they were given."""
    tokens, text = fragment(english), linker.name.text
    found: list[WordLink] = []
    for (en_start, en_end), link in zip(tokens.spans, linker.align(tokens), strict=True):
        if link and link.strength > -0.5 and link.start < link.end:
            start, end = linker.offsets[link.start], linker.offsets[link.end - 1] + 1
            found.append(
                {
                    "zh": text[start:end],
                    "en": english[en_start:en_end],
                    "zh_start": start,
                    "zh_end": end,
                    "en_start": en_start,
                    "en_end": en_end,
                    "score": round(link.chance, 3),
                }
            )
    return found


class Network:
    """One hidden layer over `Comparison`, beside a linear path."""

    def __init__(self, layers: Sequence[Any]) -> None:
        self._inner, self._inner_bias, self._outer, self._direct, self._bias = map(np.array, layers)

    def log_odds(self, comparisons: Sequence[Comparison]) -> list[float]:
        if not comparisons:
            return []
        rows = np.array(comparisons, float)
        hidden = np.tanh(rows @ self._inner + self._inner_bias)
        return (hidden @ self._outer + rows @ self._direct + self._bias).tolist()


class Matcher:
    """`same` tells a body's name from other bodies'; `whole` also from its own name cut short or run on."""

    def __init__(self, stored: Mapping[str, Any]) -> None:
        self.habits = Habits(stored["chinese"], stored["english"], stored["company"])
        self.whole = Network(stored["whole"])
        self._same = Network(stored["same"])
        self._slope, self._shift = stored["calibration"]
        self.dictionary_precision: float = stored["dictionary_precision"]

    @classmethod
    def load(cls, model: str | Path | None = None) -> "Matcher":
        return cls(read_part(model_path(model, PART), FORMAT))

    def same(self, comparisons: Sequence[Comparison]) -> list[float]:
        """Log odds that the two names denote one body."""
        return [self._slope * odds + self._shift for odds in self._same.log_odds(comparisons)]

    def match(self, linker: Linker, english: str) -> Match:
        tokens = fragment(english)
        (odds,) = self.same([self.habits.compare(linker, tokens)])
        score = 1 / (1 + exp(min(-odds, 50))) if any(tokens.content) else 0.0
        return {"zh": linker.name.text, "en": english, "score": round(score, 4), "links": word_links(linker, english)}
