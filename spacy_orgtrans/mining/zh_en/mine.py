"""The organization names in a collection of pages that may have English near them."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from ...records import Name
from ...sources.base import Hit
from ...structure.finder import Finder
from ...structure.short_forms import is_generic
from ...structure.vocabulary import keywords
from ...text.fold import HAN, fold_key, has_han
from .fragments import CAPITAL, LETTER, fragment
from .links import Linker
from .page import narrow
from .senses import Lexicon

_BATCH = 64
_LONGEST_KEYWORD = 6
_ENGLISH = re.compile(f"[{LETTER}]{{3}}")
_GLOSS = re.compile(f"([{HAN}]{{3,24}}) ?\\( ?([{CAPITAL}][{LETTER} ,.&'’-]{{3,120}})")


def names_in(pages: Iterable[Hit], lexicon: Lexicon, model: str | Path | None = None) -> Iterator[str]:
    """Each distinct name once, as first written: those that the finder marks, and those that a bracket glosses."""
    finder, seen = Finder(model), set()
    texts = (narrowed for page in pages if _ENGLISH.search(narrowed := narrow(page.text)))
    while batch := list(islice(texts, _BATCH)):
        for text, spans in zip(batch, finder.find_many(batch), strict=True):
            names = [re.sub(f"(?<=[{HAN}])\\s+|\\s+(?=[{HAN}])", "", text[start:end]) for start, end in spans]
            ends = {end for _, end in spans}
            names += [
                _glossed_name(gloss[1], gloss[2], lexicon)
                for gloss in _GLOSS.finditer(text)
                if gloss.end(1) not in ends
            ]
            for name in names:
                key = fold_key(name)
                if key not in seen and has_han(key) and not is_generic(key):
                    seen.add(key)
                    yield name


def _glossed_name(chinese: str, english: str, lexicon: Lexicon) -> str:
    """The end of `chinese` that the English stands for, if that is an organization's name; else ""."""
    key = fold_key(chinese)
    if not any(key[-size:] in keywords() for size in range(1, _LONGEST_KEYWORD + 1)):
        return ""
    tokens = fragment(english)
    links = Linker(Name(key, key), lexicon).align(tokens)
    sure = [link for link in links if link and link.strength > 0]
    if len(sure) < max(sum(tokens.content), 2):
        return ""
    start = min(link.start for link in sure)
    linked = {at for link in sure for at in range(link.start, link.end)}
    return chinese[start:] if 3 * len(linked) >= 2 * len(key[start:].removesuffix("有限公司")) else ""
