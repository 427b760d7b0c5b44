"""Toneless Hanyu Pinyin, spelt as in English names."""

from collections.abc import Sequence
from functools import cache


@cache
def readings(char: str) -> tuple[str, ...]:
    """Every reading of a character, the commonest first; none for a character that isn't Chinese."""
    from pypinyin import Style, pinyin

    found = pinyin(char, style=Style.NORMAL, heteronym=True, errors="ignore")
    return tuple(dict.fromkeys(map(_anglicize, found[0]))) if found else ()


def spell(parts: Sequence[str]) -> str:
    """Syllables as one capitalized word, with an apostrophe where they would run together (Xi'an)."""
    return "".join(f"'{part}" if i and part[0] in "aeo" else part for i, part in enumerate(parts)).capitalize()


def _anglicize(syllable: str) -> str:
    return syllable.replace("v", "u") if len(syllable) > 1 else syllable
