"""Names on their way into a query, and text on its way out of a reply."""

import html
import re
from functools import cache
from typing import Any

from ..text.fold import BLANK, HAN, has_han
from .base import Hit, Query

_BREAK_IN_CHINESE = re.compile(f"(?<=[{HAN}])[{BLANK}]+(?=[{HAN}(（)）])|(?<=[(（)）])[{BLANK}]+(?=[{HAN}])")
_BLANKS = re.compile(f"[{BLANK}\ud800-\udfff]+")
_QUOTING = re.compile(r'["\\“”„‟＂«»*]')
_COMMANDS = re.compile(r"(?<!\S)[!:<]+")
_CLUE_WORD = re.compile(r"\w+(?:['-]\w+)*")
_TAG = re.compile(r"</?[A-Za-z][^<>]*>")


def tidy(name: str) -> str:
    """Without the line breaks, stray spaces and invisible characters that it picked up in a file."""
    return _BLANKS.sub(" ", _BREAK_IN_CHINESE.sub("", name)).strip()


def quoted(text: str) -> str:
    """A phrase that can't end its own quotes, nor hold one of SearXNG's commands, which work inside quotes too."""
    return '"' + tidy(_COMMANDS.sub("", _QUOTING.sub(" ", tidy(text)))) + '"'


def engine_query(query: Query) -> str:
    """In the syntax that web search engines share. Clues are lower-case words, so none is an operator."""
    phrases = [quoted(phrase) for phrase in (query.name, query.candidate) if phrase]
    return " ".join(phrases + _CLUE_WORD.findall(" ".join(query.clues).lower()))


def other_script(name: str) -> str:
    """A traditional name in simplified characters, or the reverse."""
    simplified = _converter("t2s").convert(name)
    return simplified if simplified != name else _converter("s2t").convert(name)


def is_latin(text: str) -> bool:
    letters = [char for char in text if char.isalpha()]
    return bool(letters) and all(char < "\u0250" or "\u1e00" <= char < "\u1f00" for char in letters)


def is_in_language(text: str, language: str) -> bool:
    """As far as its script tells."""
    if language == "ko":
        return any("가" <= char <= "힣" for char in text)
    return has_han(text) if language == "zh" else is_latin(text)


def without_markup(text: str | None) -> str:
    """Tags go first: an entity may stand for a bracket that is part of the text."""
    return html.unescape(_TAG.sub("", text or ""))


def snippet(text: str | None, url: str | None, title: str | None) -> Hit:
    """Any field of a reply may be null. One of another type fails here, and the reply counts as malformed."""
    return Hit((text or "").strip(), (url or "").strip(), (title or "").strip())


def record(name: str, translation: str, url: str, acronym: str | None = None) -> Hit:
    return Hit(f"{name} = {translation}", url.strip(), translation=translation.strip(), acronym=acronym)


@cache
def _converter(direction: str) -> Any:
    import opencc

    return opencc.OpenCC(direction)
