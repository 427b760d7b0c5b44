"""Our own lists of organization keywords, regions and common modifiers, and the suffixes of places."""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

KEYWORD_KINDS = frozenset({"legal", "company", "branch", "school", "body"})

# English takes these apart ("Academy of Forestry Sciences"), so they count as a modifier and a keyword.
SPLIT_KEYWORDS = {"科学院": "Academy"}

_PEOPLES = "壮族|回族|维吾尔|蒙古族?|朝鲜族|哈萨克族?|土家族|布依族|哈尼族|傈僳族|景颇族|[藏苗彝侗白傣满瑶黎羌畲]族"
_PLACE_SUFFIX = re.compile(
    f"(?<=..)(?:(?:{_PEOPLES})*自治[区州县旗]|特别行政区|新区|地区|街道|[省市区县州镇乡村盟旗郡府])$"
)


class Term(NamedTuple):
    kind: str
    english: list[str]


@cache
def terms() -> dict[str, Term]:
    rows = Path(__file__).with_suffix(".tsv").read_text("utf-8").splitlines()[1:]
    return {word: Term(kind, english.split("|")) for word, kind, english in (row.split("\t") for row in rows)}


@cache
def keywords() -> dict[str, str]:
    """Each organization type or legal form, and its kind."""
    return {word: term.kind for word, term in terms().items() if term.kind in KEYWORD_KINDS}


def split_place(key: str) -> tuple[str, str]:
    """A place's own name, and its administrative suffix or ""."""
    suffix = _PLACE_SUFFIX.search(key)
    return (key[: suffix.start()], suffix[0]) if suffix else (key, "")
