"""Clue selection (Yang, Zhao and Liu): the words of a name whose English best narrows a search for it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import permutations
from math import log
from pathlib import Path

from ..lexicon.phrases import PhraseTable
from ..lexicon.stored import read_part, write_part
from ..modeldir import model_path
from ..records import Name
from ..structure.vocabulary import keywords

CLUES_FILE = "clues.json.gz"
CLUES_FORMAT = 1
WORD_SHARE = 0.7
LEAST_CONFIDENCE = 0.05
MOST_CLUES = 2


class ClueSelector:
    def __init__(self, phrases: PhraseTable, model: str | Path | None = None) -> None:
        self._phrases = phrases
        self._counts: dict[str, int] = read_part(model_path(model, CLUES_FILE), CLUES_FORMAT)["counts"]

    def select(self, name: Name) -> tuple[str, ...]:
        """The English of the most informative words that we can translate, in the name's order."""
        scored = []
        for place, word in enumerate(name.words):
            translations = self._phrases.translations(word.key)
            # A legal form is in every company's name, and a brand's English is the very thing we don't know.
            usable = word.label != "NC" and keywords().get(word.key) != "legal" and translations
            if usable and translations[0][1] > LEAST_CONFIDENCE and translations[0][0] != "and":
                others = [other.key for other in name.words if other is not word]
                scored.append((self._information(word.key, word.label, others), place, translations[0][0].lower()))
        chosen = sorted(sorted(scored, reverse=True)[:MOST_CLUES], key=lambda clue: clue[1])
        return tuple(dict.fromkeys(english for _, _, english in chosen))

    def _information(self, word: str, label: str, others: Sequence[str]) -> float:
        return sum(WORD_SHARE * self._pmi(word, other) + (1 - WORD_SHARE) * self._pmi(label, other) for other in others)

    def _pmi(self, one: str, other: str) -> float:
        counts = self._counts
        expected = counts.get(one, 0) * counts.get(other, 0) / counts[""]
        return log((counts.get(_pair(one, other), 0) + 0.5) / (expected + 0.5))


def write_clue_counts(names: Iterable[Sequence[tuple[str, str]]], model: Path) -> None:
    """In how many names each word, chunk type and pair of them occurs; "" counts the names. Takes (key, label)s."""
    counts = Counter({"": 2})
    for words in names:
        items = {item for word in words for item in word}
        counts.update(["", *items, *{_pair(*pair) for pair in permutations(items, 2)}])
    repeated = {item: count for item, count in sorted(counts.items()) if count > 1}
    write_part(model / CLUES_FILE, CLUES_FORMAT, {"counts": repeated})


def _pair(one: str, other: str) -> str:
    return f"{one} {other}" if one < other else f"{other} {one}"
