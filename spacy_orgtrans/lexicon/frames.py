"""Word orders: which stretches of a name move behind its head ("Bank of X"), and with what preposition."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ..structure.vocabulary import keywords, split_place

_HOLDINGS = ("集团", "控股")


class Unit(NamedTuple):
    """A word as the composer sees it. `tag` is the word itself, or its label for a brand or place."""

    text: str
    label: str
    tag: str
    opens: bool = False
    closes: bool = False
    # Inside brackets that an earlier word opened: the name can't be cut before it.
    bound: bool = False


# A function word, then units [start, end) in their own order, and their role.
Step = tuple[str, int, int, str]
# The order's name, its steps (some may be empty), and the cues that speak for it.
Frame = tuple[str, list[Step], list[str]]


def head_of(units: Sequence[Unit], start: int, end: int) -> int | None:
    return next((i for i in range(end - 1, start - 1, -1) if units[i].label == "KC" and not units[i].closes), None)


def parent_ends(units: Sequence[Unit], start: int, end: int) -> list[int]:
    """Where a parent's name may end and its unit's or branch's begin: the first such place and the last."""
    ends = []
    for i in range(start + 1, end - 1):
        unit, following = units[i], units[i + 1]
        if unit.label != "KC" or following.bound:
            continue
        kind = keywords().get(unit.text, "body")
        rest_is_named = any(later.label == "KC" for later in units[i + 1 : end])
        if (
            kind == "legal"
            or (following.opens and units[end - 1].closes and end - i > 2)
            or (rest_is_named and (kind != "company" or keywords().get(units[end - 1].text) == "branch"))
        ):
            ends.append(i + 1)
    return sorted({ends[0], ends[-1]}) if ends else []


def name_cues(units: Sequence[Unit], start: int, end: int, head: str, style: str) -> Callable[[str], list[str]]:
    """The cues that every order has, given its name."""
    shape, opening = "".join([unit.label[0] for unit in units[start : min(end, start + 6)]]), units[start].text
    return lambda name: [
        f"{style}:{name}",
        f"{name} {head}",
        f"{style}:{name} {head}",
        f"{style}:{name} {shape}",
        f"{style}:{name[:5]} in {opening}",
    ]


def frames(units: Sequence[Unit], start: int, end: int, head: int | None, style: str) -> Iterator[Frame]:
    """The orders of one body's name, the unchanged one first."""
    places = next((i for i in range(start, end) if units[i].label != "LC"), end)
    has_body = head is not None and head > start and units[head].text not in _HOLDINGS
    last_modifier = units[head - 1].tag if has_body and head else ""
    yield "plain", [("", start, end, "front")], [f"plain after {last_modifier}"] if has_body else []
    if style in ("firm", "tw", "hk", "firm-abroad"):
        yield from _company_orders(units, start, end, places)
    if has_body and head is not None:
        yield from _body_orders(units, start, end, places, head)


def _company_orders(units: Sequence[Unit], start: int, end: int, places: int) -> Iterator[Frame]:
    if start + 1 == places < end:
        steps = [("", places, end, "front"), ("", start, places, "bracketed")]
        yield "place last", steps, [f"place last {units[start].text}"]
    for i in range(places + 1, end):
        if units[i].label == "LC" and units[i].opens and units[i].closes:
            rest = [("", start, i, "front"), ("", i + 1, end, "front")]
            yield "bracket first", [("", i, i + 1, "bare"), *rest], [f"bracket first {units[i].text}"]
            if i + 1 < end:
                yield "bracket last", [*rest, ("", i, i + 1, "front")], []


def _body_orders(units: Sequence[Unit], start: int, end: int, places: int, head: int) -> Iterator[Frame]:
    """[places] [brand] [modifiers] head: some modifiers may follow the head, and the places may go last."""
    names = next(i for i in range(places, head + 1) if units[i].label not in ("LC", "NC"))
    tail, head_tag = ("", head + 1, end, "after"), units[head].tag
    division = split_place(units[places - 1].text)[1] if places > start else ""
    place_cues = [
        f"place last {division} {head_tag}",
        f"place last {units[start].text}",
        f"place last {units[head - 1].tag} {head_tag}",
    ]
    if places > start:
        for link in ("of", "in"):
            steps = [("", places, head + 1, "front"), (link, start, places, "after"), tail]
            yield f"{link} place", steps, [*place_cues, f"place last before {units[places].tag}"]
    if names > start and not (names == places and names == head):
        yield "head first", [("", names, head + 1, "front"), ("", start, names, "after"), tail], []
    for first in sorted({start, places, names, names + 1}):
        for last in range(max(first + 1, head - 3), head + 1):
            if (first < names and last < names) or (first, last) == (start, places):
                continue
            kept = [("", places, first, "front"), ("", last, head + 1, "front")]
            name = f"moved {'names' if first < names else first - names} keeps {head - last}"
            cues = [
                f"moves from {units[first].tag}",
                f"moves up to {units[last - 1].tag}",
                f"moves up to {units[last - 1].tag} {head_tag}",
                f"keeps {' '.join(unit.tag for unit in units[last : head + 1])}",
                f"keeps from {units[last].tag}",
                f"moves {min(last - first, 5)} {head_tag}",
                f"moves after {units[first - 1].tag if first > start else ''}",
            ]
            for link in ("of", "for"):
                moved, linked = (
                    (link, first, last, "after"),
                    [*cues, f"{link} {head_tag}", f"{link} {units[last - 1].tag}"],
                )
                yield name, [("", start, first, "front"), kept[1], moved, tail], linked
                if start < places <= first:
                    steps = [*kept, moved, ("of", start, places, "after"), tail]
                    yield f"{name} of place", steps, linked + place_cues
