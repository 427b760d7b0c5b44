"""Name pairs, cleaned for alignment."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice
from pathlib import Path

from ...text.english import FUNCTION_WORDS, plain_words
from ...text.fold import fold_key, has_han
from ..data import read_lines, read_tsv

_TOKEN = re.compile(r"(?:[^\W\d_]\.){2,}|[^\W_]+(?:['’\-][^\W_]+)*(?:(?<=[sS])['’](?!\w))?|&")
_LEGAL_TAIL = re.compile(
    r"(?:[\s,.，]*\b(?:co|company|corp|corporation|inc|incorporated|ltd|limited|plc|llc|coltd)\b[\s,.]*|\s*\(the\))+$",
    re.IGNORECASE,
)
_ENDING = re.compile(r"(?<=....)(?:ically|ical|ics|ies|ial|ing|al|ic|es|e|s|y)$")
_SPARE_EVERY = 100
_QUALIFIER = re.compile(r"\s+\([^()]*\)$")


@dataclass(slots=True)
class Pair:
    chinese: str
    english: str
    kind: str = ""
    short: str = ""
    from_register: bool = False


def read_pairs(path: Path) -> Iterator[Pair]:
    """The distinct pairs of a file with columns zh and en, and optionally kind and short (the ticker name)."""
    seen = set()
    for row in read_tsv(path):
        chinese, english = _QUALIFIER.sub("", row.get("zh", "")), _QUALIFIER.sub("", row.get("en", ""))
        identity = (fold_key(chinese), "".join(plain_words(without_legal_form(english))))
        if has_han(chinese) and identity[1] and not has_han(english) and identity not in seen:
            seen.add(identity)
            yield Pair(chinese, english, row.get("kind", ""), row.get("short", ""))


def read_register(path: Path, spare: bool) -> Iterator[tuple[str, str]]:
    """A register's rows. The `spare` ones are never counted, so that weights can be fitted on them."""
    for number, line in enumerate(islice(read_lines(path), 1, None)):
        if (number % _SPARE_EVERY == 1) == spare:
            chinese, _, english = line.partition("\t")
            yield chinese, english


def without_legal_form(english: str) -> str:
    return _LEGAL_TAIL.sub("", english)


def english_tokens(english: str) -> list[str]:
    """The words of a name as written, without its closing legal form or "the"."""
    tokens = _TOKEN.findall(without_legal_form(english).replace("’", "'"))
    return ["and" if token == "&" else token for token in tokens if token.lower() != "the"]


@cache
def plain(token: str) -> str:
    return "".join(plain_words(token))


def is_function(token: str) -> bool:
    return token.lower() in FUNCTION_WORDS or token.lower() == "on"


@cache
def stem(letters: str) -> str:
    """Crude on purpose: enough for "Agriculture" to meet "Agricultural"."""
    return _ENDING.sub("", letters)


def phrase_stem(english: str) -> str:
    return stem("".join(plain(token) for token in english_tokens(english) or english.split()))
