"""How Korean writes a Han name: by Sino-Korean readings, or after its Mandarin or Japanese sound."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from ..text.fold import fold, fold_key
from .hangul import from_pinyin, rough_romaji, rough_sound, word_initial
from .pinyin import readings

# Common nouns that end a name keep their Sino-Korean reading after a foreign sound, and stand apart.
_GENERICS = ("自治区", "自治州", "大学", "文化", "天皇", *"省市县区郡府州山江湖族")


class Likeness(NamedTuple):
    """How much of a name and of a spelling the best alignment of readings explains, each from 0 to 1."""

    name: float = 0.0
    spelling: float = 0.0
    starts: bool = False  # the name's first character is the spelling's first sound
    ends: bool = False
    starts_late: bool = False  # the first character is heard, but after something else
    ends_early: bool = False


class Readings:
    """The ways in which one name may sound in Korean."""

    def __init__(self, name: str) -> None:
        self._key = fold_key(name)
        self._written = "".join(name.split())
        self.has_generic = len(self._key) > 2 and self._key.endswith(_GENERICS)
        korean, japanese = _tables()[1:]
        self._sino = [korean.get(char, set()) for char in self._key]
        self._spoken = list(map(from_pinyin, _pinyin(self._key)))
        self._mandarin = [
            {spoken, *map(from_pinyin, readings(char))} for char, spoken in zip(self._key, self._spoken, strict=True)
        ]
        self._japanese = [japanese.get(char, set()) for char in self._key]

    def sino_korean(self) -> str:
        """The name read as Korean, or "" if a character has no such reading."""
        usual = _tables()[0]
        traditional = _to_traditional().convert(self._key)
        if len({len(self._key), len(traditional), len(self._written)}) > 1:
            return ""
        forms = zip(traditional, self._written, self._sino, strict=True)
        read = [usual.get(old) or usual.get(given) or min(others, default="") for old, given, others in forms]
        if not (read and all(read)):
            return ""
        surname = self._key[0] == "金" and len(read) == 3 and not self.has_generic
        return ("김" if surname else word_initial(read[0])) + "".join(read[1:])

    def mandarin(self) -> str:
        """The name after its Mandarin sound, or "" if a character has none."""
        if not all(self._spoken):
            return ""
        generic = next((len(word) for word in _GENERICS if self._key.endswith(word)), 0)
        if generic and len(self._key) - generic >= 2 and (sino := self.sino_korean()):
            return "".join(self._spoken[:-generic]) + " " + sino[-generic:]
        return "".join(self._spoken)

    def spell(self, spelling: str) -> bool:
        """Whether readings explain all of the name and all of the spelling."""
        mixed = self.likeness(spelling)["mixed"]
        return mixed.name == mixed.spelling == 1

    def likeness(self, spelling: str) -> dict[str, Likeness]:
        """For a spelling without spaces. A foreign sound may be mixed with Sino-Korean, as generics are."""
        sino = _places(self._sino, spelling)
        mandarin = _places(self._mandarin, spelling)
        japanese = _places(self._japanese, [rough_sound(char) for char in spelling])
        every = [one + two + three for one, two, three in zip(sino, mandarin, japanese, strict=True)]
        kinds = {"sino": sino, "mandarin": mandarin, "japanese": japanese, "mixed": every}
        return {kind: _align(places, len(spelling)) for kind, places in kinds.items()}


def _pinyin(key: str) -> list[str]:
    # Not `pinyin.syllables`, which spells lü as lu for English.
    from pypinyin import lazy_pinyin

    return lazy_pinyin(key, errors=lambda others: ["?"] * len(others))  # type: ignore[arg-type, return-value]


@cache
def _to_traditional() -> Any:
    import opencc

    return opencc.OpenCC("s2t")


@cache
def _tables() -> tuple[dict[str, str], dict[str, set[str]], dict[str, set[str]]]:
    """Each character's usual Korean reading; and by folded character, all Korean and all Japanese readings."""
    usual = {}
    korean: defaultdict[str, set[str]] = defaultdict(set)
    japanese: defaultdict[str, set[str]] = defaultdict(set)
    rows = [line.split("\t") for line in Path(__file__).with_name("hanja.tsv").read_text("utf-8").splitlines()]
    rows = [row for row in rows if len(row) == 3]
    sounds = rough_romaji("\n".join(row[2] for row in rows)).split("\n")
    for (char, hangul, _), romaji in zip(rows, sounds, strict=True):
        # Where the form for the start of a word is listed first, the one it comes from is wanted.
        usual[char] = next((each for each in hangul[1:] if word_initial(each) == hangul[0]), hangul[:1])
        korean[fold(char)].update(hangul, map(word_initial, hangul))
        for reading in romaji.split():
            # Names use the stems of verbs and adjectives, and drop a syllable where a consonant doubles.
            stems = (reading.removesuffix(ending) for ending in ("", "i", "ru", "eru", "si", "sii", "su", "ku", "ka"))
            japanese[fold(char)].update(filter(None, stems), [reading[:-1] + "i"] * reading.endswith("u"))
    return usual, dict(korean), dict(japanese)


def _places(choices: Sequence[set[str]], sounds: Sequence[str]) -> list[list[tuple[int, int]]]:
    """For each character, the stretches of syllables that are one of its readings."""
    stretches = [
        ("".join(sounds[start:end]), start, end)
        for start in range(len(sounds))
        for end in range(start + 1, min(start + 4, len(sounds)) + 1)
    ]
    return [[(start, end) for sound, start, end in stretches if sound in options] for options in choices]


def _align(places: Sequence[Sequence[tuple[int, int]]], length: int) -> Likeness:
    """The chain of stretches, in the name's order, that explains most characters and then most syllables."""
    chains = {0: (0, 0, False, False, -1)}  # by end: characters, syllables, starts, starts late, last character
    for at, stretches in enumerate(places):
        earlier = list(chains.items())
        for start, end in stretches:
            chars, covered, starts, late, _ = max(chain for reached, chain in earlier if reached <= start)
            longer = (chars + 1, covered + end - start, starts or at == start == 0, late or at == 0 < start, at)
            chains[end] = max(chains.get(end, longer), longer)
    (chars, covered, starts, late, last), end = max((chain, end) for end, chain in chains.items())
    if not chars:
        return Likeness()
    whole = last == len(places) - 1
    return Likeness(
        chars / len(places), covered / length, starts, whole and end == length, late, whole and end < length
    )
