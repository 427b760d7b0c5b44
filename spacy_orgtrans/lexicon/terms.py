"""English words into Chinese: CC-CEDICT read backwards, and the renderings that words take inside compounds."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from ..text.english import strip_accents
from ..text.fold import all_han
from .cedict import entries
from .stored import read_part

TERMS_FORMAT = 1
MAX_LOOSE = 40  # Chinese words whose senses merely mention the English one

_WORD = re.compile(r"[a-z0-9]+(?:'[a-z]+)?")
_PLURALS = [
    (re.compile(ending), singular)
    for ending, singular in (("(?<=..)ies$", "y"), ("(?<=ss|ch|sh|.x)es$", ""), ("(?<=..[^siu])s$", ""))
]
_ENDINGS = re.compile(
    "(?<=...)(ation|ating|ated|ate|ment|ing|ion|ed|ical|ial|al|ic|ity|ive|is[mt]|[ae]n(ce|t)|er|or|e|y)$"
)

# For each English word and Chinese rendering: expected counts before the head, and as the head.
Counts = Mapping[str, Mapping[str, Sequence[float]]]


class Rendering(NamedTuple):
    """One way to say an English word in Chinese, and what is known for it."""

    chinese: str
    sense: int | None = None  # its place among the Chinese word's senses in the dictionary
    related: bool = False  # the dictionary has it for another form of the word
    uses: float = 0.0
    in_place: float = 0.0  # the part of `uses` in the same role, as head or not
    share: float = 0.0  # P(chinese | english)
    back: float = 0.0  # P(english | chinese)


@cache
def singular(word: str) -> str:
    word = word.removesuffix("'s")
    for ending, replacement in _PLURALS:
        if ending.search(word):
            return ending.sub(replacement, word)
    return word


def english_words(text: str) -> list[str]:
    """Lower-case words in the singular. A crude rule does, since both sides of every look-up go through it."""
    return list(map(singular, _WORD.findall(strip_accents(text).lower().replace("’", "'"))))


def is_chinese_word(text: str) -> bool:
    return all_han(text) is not None


class Dictionary:
    """CC-CEDICT by English sense."""

    def __init__(self) -> None:
        self.by_sense: dict[str, dict[str, int]] = {}
        self.glosses: dict[str, set[str]] = {}  # the English words in a Chinese word's senses
        for entry in entries():
            if is_chinese_word(entry.simplified):
                gloss = self.glosses.setdefault(entry.simplified, set())
                for place, words in enumerate(map(english_words, entry.senses)):
                    self.by_sense.setdefault(" ".join(words), {}).setdefault(entry.simplified, place)
                    gloss.update(words)

    def related(self, word: str) -> list[str]:
        """Translations of the word's other forms: those of "reduce" for "reducing"."""
        return [each for form in self._by_stem.get(stem(word), ()) if form != word for each in self.by_sense[form]]

    def mentioning(self, word: str) -> set[str]:
        """Chinese words in whose senses some form of the word stands."""
        return self._by_word.get(stem(word), set())

    @cached_property
    def _by_stem(self) -> dict[str, list[str]]:
        forms = defaultdict(list)
        for sense in self.by_sense:
            if " " not in sense:
                forms[stem(sense)].append(sense)
        return dict(forms)

    @cached_property
    def _by_word(self) -> dict[str, set[str]]:
        holders = defaultdict(set)
        for chinese, gloss in self.glosses.items():
            for word in gloss:
                holders[stem(word)].add(chinese)
        return dict(holders)


@cache
def dictionary() -> Dictionary:
    return Dictionary()


class Terms:
    def __init__(self, counts: Counts) -> None:
        self._counts = counts
        self._totals: defaultdict[str, float] = defaultdict(float)
        for renderings in counts.values():
            for chinese, roles in renderings.items():
                self._totals[chinese] += sum(roles)

    @classmethod
    def load(cls, path: Path) -> "Terms":
        return cls(read_part(path, TERMS_FORMAT)["counts"])

    def renderings(self, english: str, head: bool) -> list[Rendering]:
        """For a word or a dictionary phrase, as `english_words` spells it."""
        senses, learned = dictionary().by_sense.get(english, {}), self._counts.get(english, {})
        related = dictionary().related(english)
        total = sum(map(sum, learned.values()))
        loose = sorted(dictionary().mentioning(english), key=lambda each: (len(dictionary().glosses[each]), each))
        loose = [each for each in loose if len(each) <= 3][:MAX_LOOSE]
        found = []
        for chinese in dict.fromkeys([*learned, *senses, *related, *loose]):
            roles = learned.get(chinese, (0.0, 0.0))
            count = sum(roles)
            share, back = count / (total + 1), count / (self._totals.get(chinese, 0.0) + 1)
            found.append(Rendering(chinese, senses.get(chinese), chinese in related, count, roles[head], share, back))
        return found

    def likeliest(self, english: str) -> Rendering | None:
        """A rendering long enough to search for."""
        words = [each for each in self.renderings(english, False) if len(each.chinese) > 1]
        return max(words, key=lambda each: (each.uses, each.sense == 0), default=None)


@cache
def stem(word: str) -> str:
    return re.sub(r"(.)\1$", r"\1", _ENDINGS.sub("", word))
