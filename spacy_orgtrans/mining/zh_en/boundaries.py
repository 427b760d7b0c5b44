"""Windows of any length: the stretches of a fragment that may be a whole name."""

from itertools import accumulate
from typing import NamedTuple

from .fragments import Edge, Gap
from .links import Linker
from .page import Span, Stretch

LONGEST = 18
KEPT = 2

_EDGE_COST = {Edge.CLEAN: 0.0, Edge.AT_CONNECTIVE: 0.4, Edge.INSIDE: 0.6}
_GAP_COST = {Gap.GLUE: 0.0, Gap.SPACE: 0.0, Gap.LINE: 0.2, Gap.BRACKET: 0.3, Gap.COMMA: 0.7, Gap.STOP: 1.5}


class Bounds(NamedTuple):
    """Where a candidate stands in its page, what it cuts through and what it reaches across."""

    start: int
    end: int
    left: Edge = Edge.CLEAN
    right: Edge = Edge.CLEAN
    crossed: tuple[Gap, ...] = ()


def propose(linker: Linker, stretch: Stretch, focus: Span, plain: bool) -> list[Bounds]:
    """The best-linked windows that overlap `focus`; with `plain`, also what punctuation alone marks off there."""
    english = stretch.fragment
    inside = [
        at
        for at, (start, end) in enumerate(english.spans)
        if start + stretch.offset < focus[1] and end + stretch.offset > focus[0]
    ]
    if not inside:
        return []
    lefts, rights, depths = english.lefts, english.rights, english.depths
    chances = [
        next((link.chance for link in linker.links(token, word) if not link.needs or link.needs <= english.stems), 0.0)
        if content
        else None
        for token, word, content in zip(english.tokens, english.words, english.content, strict=True)
    ]
    gains = list(accumulate((0 if chance is None else 1.6 * chance - 0.6 for chance in chances), initial=0))
    tolls = list(accumulate(_GAP_COST[gap] for gap in english.gaps))
    firsts = [at for at in range(inside[-1] + 1) if _may_bound(lefts[at], chances[at])]
    lasts = [at for at in range(inside[0], len(chances)) if _may_bound(rights[at], chances[at])]
    scored = [
        (
            gains[last + 1] - gains[first] - tolls[last] + tolls[first]
            - _EDGE_COST[lefts[first]] - _EDGE_COST[rights[last]],
            first,
            last,
        )
        for first in firsts
        for last in lasts
        if 0 <= last - first < LONGEST and min(depths[first : last + 1]) == depths[first]
    ]  # fmt: skip
    scored.sort(key=lambda window: -window[0])
    chosen = [(first, last) for score, first, last in scored[:KEPT] if score > 0]
    whole = [(first, last) for _, first, last in scored if lefts[first] == rights[last] == Edge.CLEAN]
    chosen += [
        (first, last) for first, last in whole if max(english.gaps[first + 1 : last + 1], default=0) < Gap.COMMA
    ][:1]
    if plain:
        nearest = [
            window for window in whole if window[0] <= inside[0] + 1 or window[1] == inside[-1] == len(chances) - 1
        ]
        chosen += sorted(nearest, key=lambda window: (window[0] > inside[0] + 1, window[1] - window[0]))[:4]
    return [bounds for window in dict.fromkeys(chosen) if (bounds := _bounds(stretch, *window))]


def _may_bound(edge: Edge, chance: float | None) -> bool:
    return edge == Edge.CLEAN or (edge != Edge.NEVER and (chance is None or chance > 0.5))


def _bounds(stretch: Stretch, first: int, last: int) -> Bounds | None:
    english = stretch.fragment
    start, end = english.span(first, last)
    text = english.text[start:end]
    worded = any(english.content[at] and not english.words[at].isdigit() for at in range(first, last + 1))
    if not worded or len(text) < 2 or text.count("(") != text.count(")"):
        return None
    if stretch.may_cut(first, last):
        return None
    return Bounds(
        start + stretch.offset,
        end + stretch.offset,
        english.lefts[first],
        english.rights[last],
        tuple(gap for gap in english.gaps[first + 1 : last + 1] if gap > Gap.SPACE),
    )
