"""A hit's text, prepared once for all the names that ask about it."""

import re
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ...sources.base import Found, Stage
from ...sources.passages import ELLIPSIS, folded_text
from ...text.fold import fold_key
from .fragments import CAPITAL, CONNECTIVES, LETTER, RUN, RUN_BREAK, Fragment, Gap, fragment, stem, word_key

Span = tuple[int, int]

TWO_LETTERS = re.compile(f"[{LETTER}][{LETTER}&.]|[0-9][A-Z]")

_CONTEXT = 80
_WORD = f"[{CAPITAL}][{LETTER}0-9'’\\-]*"
_PROPER = re.compile(f"{_WORD}(?:(?:[ \n] ?| ?& ?)(?:(?:{'|'.join(sorted(CONNECTIVES))})[ \n]){{0,2}}{_WORD}){{0,15}}")
_PROPER_WORD = re.compile(f"[{LETTER}0-9'’]+")
_CUT_BEFORE = re.compile(f"{ELLIPSIS}[ \n'’\\-&]*$")
_CUT_AFTER = re.compile(f" *{ELLIPSIS}")


class Stretch(NamedTuple):
    """A fragment at `offset` in its page. We clip a long run ourselves; an ellipsis is another's cut."""

    fragment: Fragment
    offset: int
    clipped: tuple[bool, bool]
    elided: tuple[bool, bool]

    def may_cut(self, first: int, last: int) -> bool:
        """Whether these tokens may be only a part of the name that the page wrote."""
        english = self.fragment
        return (
            (self.clipped[0] and first < 2)
            or (self.clipped[1] and last > len(english.words) - 3)
            or (self.elided[0] and max(english.gaps[1 : first + 1], default=Gap.GLUE) <= Gap.LINE)
            or (self.elided[1] and not english.ends_before_the_edge(last))
        )


class Page:
    def __init__(self, text: str) -> None:
        self.written = text
        self.folded = folded_text(text)

    @cached_property
    def text(self) -> str:
        """The same offsets, with full-width letters and marks narrowed and one kind of ellipsis."""
        return narrow(self.written).replace("...", ELLIPSIS * 3)

    @cached_property
    def runs(self) -> list[Span]:
        return [run.span() for run in RUN.finditer(self.text)]

    @cached_property
    def has_english(self) -> bool:
        return TWO_LETTERS.search(self.text) is not None

    @cached_property
    def proper_names(self) -> dict[str, list[int]]:
        """Each sequence of capitalized words, and where it stands."""
        places: dict[str, list[int]] = {}
        for found in _PROPER.finditer(self.text):
            places.setdefault(found[0], []).append(found.start())
        return places

    def runs_around(self, span: Span, before: int, after: int) -> list[Span]:
        """The runs within so many characters of `span`, without any part that lies inside it."""
        start, end = span
        earlier = [run.span() for run in RUN.finditer(self.text, max(start - before, 0), start)]
        return earlier + [run.span() for run in RUN.finditer(self.text, end, end + after)]

    def stretch(self, start: int, end: int, limits: Span | None = None) -> Stretch:
        """The English around `start:end`, kept short however long its run is."""
        low, high = limits or (0, len(self.text))
        near = max(low, start - _CONTEXT), min(high, end + _CONTEXT)
        first, last = next(run.span() for run in RUN.finditer(self.text, *near) if run.end() > start)
        # A clip may fall just before the spaces or marks with which no run begins.
        clipped = near[0] > low and not RUN_BREAK.search(self.text, near[0], first), last == near[1] < high
        elided = bool(_CUT_BEFORE.search(self.text, max(first - 4, 0), first)), bool(_CUT_AFTER.match(self.text, last))
        return Stretch(fragment(self.text[first:last]), first, clipped, elided)


def narrow(text: str) -> str:
    """Half-width forms at the same offsets. A wide space parts words more than a narrow one, so it is a tab."""
    codes = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32).copy()
    codes[codes - np.uint32(0xFF01) < 0x5E] -= 0xFEE0
    codes[codes == 0x3000] = ord("\t")
    codes[(codes == 0xA0) | (codes == ord("\r"))] = ord(" ")
    return codes.tobytes().decode("utf-32-le", "surrogatepass")


@lru_cache(1 << 12)
def content_words(text: str) -> list[tuple[str, str, str]]:
    """The token, key and stem of each word that isn't a connective."""
    keyed = ((token, word_key(token)) for token in _PROPER_WORD.findall(text))
    return [(token, word, stem(word)) for token, word in keyed if word not in CONNECTIVES]


@lru_cache(1 << 12)
def stems_of(text: str) -> frozenset[str]:
    return frozenset(root for _, _, root in content_words(text))


_page = lru_cache(64)(Page)


def page_of(found: Found, key: str) -> Page:
    """A title is read where it speaks of the name, or where a snippet leaves little else to read."""
    hit = found.hit
    if hit.title and (found.stage > Stage.INDEX or key in fold_key(hit.title)):
        return _page(f"{hit.title}\n\n{hit.text}")
    return _page(hit.text)
