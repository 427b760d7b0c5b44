"""The phrase table and the sounds, in the form that linking reads."""

from collections import defaultdict
from functools import cached_property, lru_cache
from math import log

from ...lexicon.phrases import PhraseTable
from ...lexicon.pinyin import readings
from ...lexicon.sounds import Sounds
from ...text.english import LEGAL_WORDS
from .fragments import CONNECTIVES, stem, word_key
from .spelling import Pieces, by_first_letter

_RAREST_SENSE = 0.003
_COMMON_SENSE = 0.05
_MOST_SENSES = 24
_CLIPPED = -3.0  # "Pharma" for Pharmaceutical
_INITIAL = log(0.5)


class Senses:
    """What a stretch of Chinese may be in English."""

    def __init__(self, phrases: list[tuple[tuple[str, ...], float]]) -> None:
        self._phrases = phrases
        chances: defaultdict[frozenset[str], float] = defaultdict(float)
        for words, chance in phrases:
            chances[frozenset(map(stem, words))] += chance
        # For each stem: the log probability of a phrase that has it, and that phrase's other stems.
        self.by_stem: dict[str, list[tuple[float, frozenset[str]]]] = {}
        for stems, chance in chances.items():
            for one in stems:
                self.by_stem.setdefault(one, []).append((log(chance), stems - {one}))

    @cached_property
    def spellings(self) -> Pieces:
        whole = [("".join(words), log(chance)) for words, chance in self._phrases]
        common = [(words[0], log(chance)) for words, chance in self._phrases if chance >= _COMMON_SENSE]
        clipped = [
            (word[:size], chance + _CLIPPED) for word, chance in common for size in range(3, min(len(word) - 1, 7))
        ]
        return by_first_letter(whole + clipped)

    @cached_property
    def initials(self) -> Pieces:
        common = ((words, chance) for words, chance in self._phrases if chance >= _COMMON_SENSE)
        return by_first_letter(("".join(word[0] for word in words), _INITIAL + log(chance)) for words, chance in common)


class Lexicon:
    def __init__(self, phrases: PhraseTable, sounds: Sounds) -> None:
        self.phrases = phrases
        self._sounds = sounds
        self.background = sounds.background
        self.by_chance = sounds.by_chance
        self.senses = lru_cache(1 << 11)(self._senses)
        self.sounds = lru_cache(1 << 11)(self._sounds_of)

    def _senses(self, key: str) -> Senses | None:
        phrases = [
            (words, chance)
            for english, chance in self.phrases.translations(key)[:_MOST_SENSES]
            if chance > _RAREST_SENSE and (words := _telling_words(english))
        ]
        return Senses(phrases) if phrases else None

    def _sounds_of(self, char: str) -> tuple[Pieces, Pieces]:
        """A character's spellings, and its initial."""
        if char.isascii():
            return ({char: [(char, 0.0)]},) * 2
        initial = (readings(char) or (char,))[0][0]
        return by_first_letter(self._sounds.pieces(char)), {initial: [(initial, _INITIAL)]}


@lru_cache(1 << 13)
def _telling_words(english: str) -> tuple[str, ...]:
    words = map(word_key, english.replace("-", " ").split())
    return tuple(word for word in words if word and word not in CONNECTIVES and word not in LEGAL_WORDS)
