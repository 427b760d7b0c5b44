"""How characters are spelt inside English names, by sound (黄 Huang, Wong, Hwang) or by meaning (金 Gold)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache
from math import exp, log
from pathlib import Path

from ..modeldir import model_path
from .pinyin import readings
from .stored import read_part

PART = "sounds.json.gz"
FORMAT = 1
LONGEST_PIECE = 8
PINYIN_SHARE = 0.25
OTHER_READING_SHARE = 0.03

_RAREST_PIECE = 0.002
_SPELT_SHARE = 0.3
_NEW_WORD = log(0.3)
_UNSEEN_TRIGRAM = -9.0


class Sounds:
    """The learned pieces of spelling, and how likely a word is in any English name at all."""

    def __init__(self, model: str | Path | None = None) -> None:
        stored = read_part(model_path(model, PART), FORMAT)
        self._chars: dict[str, str] = stored["chars"]
        self._syllables: dict[str, str] = stored["syllables"]
        self._overall: dict[str, float] = stored["pieces"]
        self._trigrams: dict[str, float] = stored["trigrams"]
        self._words: dict[str, float] = stored["words"]
        self.by_chance = lru_cache(1 << 14)(self._by_chance)
        self.background = lru_cache(1 << 14)(self._background)

    def pieces(self, char: str) -> tuple[tuple[str, float], ...]:
        """Each spelling of a character with its log probability. The empty one means that it is silent."""
        own = unpack(self._chars.get(char, "* 1"))
        sounds = readings(char)
        chances: defaultdict[str, float] = defaultdict(float, own)
        unseen = chances.pop("*")
        for piece, chance in unpack(self._syllables.get(sounds[0], "") if sounds else "").items():
            chances[piece] += unseen * chance
        for place, syllable in enumerate(sounds[:3]):
            chances[syllable] += OTHER_READING_SHARE if place else PINYIN_SHARE
        return tuple((piece, log(chance)) for piece, chance in chances.items() if chance >= _RAREST_PIECE)

    def _background(self, word: str) -> float:
        """The log probability of a lower-case word, whatever the Chinese."""
        spelt = _NEW_WORD + sum(self._trigrams.get(trigram, _UNSEEN_TRIGRAM) for trigram in trigrams(word))
        return log(exp(max(spelt, -200.0)) + exp(self._words[word])) if word in self._words else spelt

    def _by_chance(self, word: str) -> float:
        """The same, allowing that any characters at all may spell it: "Well" and "power" fit thousands of names."""
        ways = [1.0]
        for end in range(1, len(word) + 1):
            starts = range(max(end - LONGEST_PIECE, 0), end)
            ways.append(sum(ways[start] * exp(self._overall.get(word[start:end], -30.0)) for start in starts))
        return log(ways[-1] * _SPELT_SHARE + exp(self.background(word)) + 1e-300)


def trigrams(word: str) -> Iterable[str]:
    padded = f"^^{word}$"
    return (padded[at : at + 3] for at in range(len(word) + 1))


def pack(chances: Mapping[str, float]) -> str:
    """Tables are kept as strings and parsed when a character is met, which keeps start-up short."""
    return " ".join(f"{piece or '-'} {chance:.2g}" for piece, chance in chances.items())


def unpack(packed: str) -> dict[str, float]:
    parts = packed.split()
    return {piece.strip("-"): float(chance) for piece, chance in zip(parts[::2], parts[1::2], strict=True)}
