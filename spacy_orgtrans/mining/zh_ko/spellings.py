"""The spellings that hits offer for a Han name."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from ...lexicon.hanja import Readings
from ...sources.base import Found
from ...sources.passages import folded_text
from ...text.fold import HAN, fold_key, has_han
from ..patterns import Fit, Patterns, Span
from .script import REACH, Script

MAX_OCCURRENCES = 6  # in one hit
MAX_SPELLINGS = 40
MAX_TITLES = 12

_SHORT_TAIL = re.compile(f"[{HAN}]{{1,3}}(?![{HAN}])")
_TITLE_NOTE = re.compile(r"\s*(\(|\s[-–—|]\s).*", re.DOTALL)


class Occurrence(NamedTuple):
    found: Found
    span: Span
    whole: bool  # not part of a longer run of Han characters


class Sighting(NamedTuple):
    occurrence: Occurrence
    span: Span
    fit: Fit

    @property
    def text(self) -> str:
        return self.occurrence.found.hit.text[slice(*self.span)]

    @property
    def gap(self) -> int:
        return max(self.span[0] - self.occurrence.span[1], self.occurrence.span[0] - self.span[1])

    @property
    def strength(self) -> float:
        return self.fit.precision * (1.0 if self.occurrence.whole else 0.1)


@dataclass(slots=True, eq=False)
class Spelling:
    """All that was seen of one candidate, however spaced. `sightings` has the strongest first."""

    text: str
    sightings: list[Sighting] = field(default_factory=list)
    titles: list[Occurrence] = field(default_factory=list)  # of the name, in pages with this title
    composed: str = ""  # "sino" or "mandarin" if the name's readings spell it


def occurrences(key: str, found: Sequence[Found]) -> Iterator[Occurrence]:
    """Where the name stands, counting copies of a sentence once."""
    seen = set()
    for each in found:
        text = each.hit.text
        places = [
            Occurrence(each, (start, end), not has_han(text[start - 1 : start] + text[end : end + 1]))
            for start, end in islice(folded_text(text).find(key), 10 * MAX_OCCURRENCES)
        ]
        for place in sorted(places, key=lambda place: not place.whole)[:MAX_OCCURRENCES]:
            start, end = place.span
            around = text[max(0, start - REACH) : start], text[end : end + REACH]
            if around not in seen:
                seen.add(around)
                yield place


def gather(places: Sequence[Occurrence], readings: Readings, script: Script, patterns: Patterns) -> dict[str, Spelling]:
    """By key: the spellings that patterns like best, the titles of the pages, and those that the readings give."""
    seen: dict[str, Spelling] = {}
    for place in places:
        text = place.found.hit.text
        for span in (*script.spans_near(text, place.span), *_matching_part(place, script)):
            sighting = Sighting(place, span, patterns.score(text, place.span, span))
            seen.setdefault(fold_key(sighting.text), Spelling("")).sightings.append(sighting)
    _drop_particles(seen, readings, script)
    for spelling in seen.values():
        spelling.sightings.sort(key=lambda sighting: -sighting.strength)
        votes: Counter[str] = Counter(sighting.text for sighting in spelling.sightings)
        spelling.text = votes.most_common(1)[0][0]
    best = sorted(seen, key=lambda key: -sum(sighting.strength**2 for sighting in seen[key].sightings))
    kept = {key: seen[key] for key in best[:MAX_SPELLINGS]}

    def keep(text: str) -> Spelling:
        key = fold_key(text)
        return kept.setdefault(key, seen.get(key) or Spelling(text))

    for place in sorted(places, key=lambda place: (not place.whole, place.span[0]))[:MAX_TITLES]:
        title = _TITLE_NOTE.sub("", place.found.hit.title)
        if script.writes(title):
            keep(title).titles.append(place)
            keep(title).text = title
    for kind, text in (("mandarin", readings.mandarin()), ("sino", readings.sino_korean())):
        if script.writes(text):
            keep(text).composed = kind
    return kept


def _drop_particles(seen: dict[str, Spelling], readings: Readings, script: Script) -> None:
    """Where the name's sound ends before a particle, the bare form takes over the other's places."""
    for key in list(seen):
        particle = script.particle(key)
        bare = key.removesuffix(particle)
        fitting = particle and bare in seen and any(each.fit.weight for each in seen[key].sightings)
        if fitting and readings.spell(bare) and not readings.spell(key):
            moved = [
                each._replace(span=(each.span[0], each.span[1] - len(particle))) for each in seen.pop(key).sightings
            ]
            places = {each.span for each in moved}
            seen[bare].sightings = moved + [each for each in seen[bare].sightings if each.span not in places]


def _matching_part(place: Occurrence, script: Script) -> Iterator[Span]:
    """Where the name begins a longer one, the spelling less a syllable for each extra character."""
    text, (start, end) = place.found.hit.text, place.span
    if (tail := _SHORT_TAIL.match(text, end)) and not has_han(text[start - 1 : start]):
        for first, last in script.spans_near(text, place.span):
            part = text[first:last][: -len(tail[0])].rstrip()
            if 0 <= start - last <= 2 and len(part) > 1:
                yield first, first + len(part)
