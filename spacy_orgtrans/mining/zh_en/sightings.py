"""Where in the hits to look for a name's English: beside the name, and wherever capitalized words link to it."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from ...sources.base import Found
from ...text.english import name_key
from .boundaries import Bounds, propose
from .fragments import literal_pattern, tidy
from .links import Linker
from .page import TWO_LETTERS, Page, Span, content_words, page_of, stems_of

# Bounds on the work for one name, however many and however long its pages.
MAX_PAGES = 40
MAX_OCCURRENCES = 40
MAX_NEAR = 16
MAX_FAR_PAGES = 20
MAX_FAR = 10
MAX_REPEATS = 4
MAX_ANCHORED = 40
MAX_SOUNDED = 40

_BEFORE, _AFTER = 10, 40
_LEAST_COVER = 0.3
_OPENING = re.compile(r"\W*\(|.{0,6}英")


@dataclass(slots=True)
class Reading:
    """A hit, and the places where the name stands in it."""

    found: Found
    page: Page
    occurrences: list[Span]


@dataclass(slots=True)
class Sighting:
    """A candidate at one place."""

    reading: Reading
    bounds: Bounds
    english: str = field(init=False)
    key: str = field(init=False)
    name_at: Span | None = field(init=False)

    def __post_init__(self) -> None:
        start, end = self.span
        self.english = tidy(self.reading.page.text[start:end])
        self.key = name_key(self.english)
        # A gloss follows its name far more often than it precedes it.
        self.name_at = min(
            self.reading.occurrences,
            key=lambda at: start - at[1] if at[1] <= start else 2 * (at[0] - end) + 3,
            default=None,
        )

    @property
    def span(self) -> Span:
        return self.bounds.start, self.bounds.end

    @property
    def distance(self) -> int | None:
        return self.name_at and max(self.bounds.start - self.name_at[1], self.name_at[0] - self.bounds.end, 0)


def read(key: str, found: Sequence[Found]) -> list[Reading]:
    """The distinct hits that hold any English."""
    readings: dict[Page, Reading] = {}
    for each in found:
        page = page_of(each, key)
        if page not in readings and page.has_english:
            readings[page] = Reading(each, page, list(islice(page.folded.find(key), MAX_OCCURRENCES)))
            if len(readings) == MAX_PAGES:
                break
    return list(readings.values())


def sight(linker: Linker, readings: Sequence[Reading], sought: Sequence[str] = ()) -> list[Sighting]:
    """Candidates for the name. Those in `sought` are looked for literally, whether or not they link to it."""
    places = {}
    for reading, bounds in (*_near(linker, readings), *_far(linker, readings), *_literal(linker, readings, sought)):
        if not any(start < bounds.end and bounds.start < end for start, end in reading.occurrences):
            places[id(reading), bounds.start, bounds.end] = reading, bounds
    return [Sighting(*place) for place in places.values()]


def _near(linker: Linker, readings: Sequence[Reading]) -> Iterator[tuple[Reading, Bounds]]:
    beside = [
        (not _OPENING.match(reading.page.text, at[1], at[1] + 8), turn, reading, at)
        for reading in readings
        for turn, at in enumerate(reading.occurrences)
        if TWO_LETTERS.search(reading.page.text, max(at[0] - _BEFORE, 0), at[1] + _AFTER)
    ]
    beside.sort(key=lambda each: each[:2])
    for _, _, reading, at in beside[:MAX_NEAR]:
        page = reading.page
        runs = [run for run in page.runs_around(at, _BEFORE, _AFTER) if TWO_LETTERS.search(page.text, *run)]
        for start, end in [run for run in runs if run[0] < at[0]][-1:] + [run for run in runs if run[0] >= at[1]][:2]:
            limits = (at[1], len(page.text)) if start >= at[1] else (0, at[0])
            for bounds in propose(linker, page.stretch(start, end, limits), (start, end), plain=True):
                yield reading, bounds


def _far(linker: Linker, readings: Sequence[Reading]) -> Iterator[tuple[Reading, Bounds]]:
    readings = readings[:MAX_FAR_PAGES]
    covers = _covers(linker, readings)
    least = max(_LEAST_COVER, 0.6 * max(covers.values(), default=0))
    places = [
        (turn, -covers[text], number, start, text)
        for number, reading in enumerate(readings)
        for text in covers.keys() & reading.page.proper_names.keys()
        if covers[text] >= least
        for turn, start in enumerate(reading.page.proper_names[text][:2])
    ]
    repeats: Counter[str] = Counter()
    for _, _, number, start, text in sorted(places, key=lambda place: (place[1], *place)):
        if repeats.total() == MAX_FAR:
            return
        if repeats[text] < MAX_REPEATS:
            repeats[text] += 1
            reading, focus = readings[number], (start, start + len(text))
            for bounds in propose(linker, reading.page.stretch(*focus), focus, plain=False):
                yield reading, bounds


def _covers(linker: Linker, readings: Sequence[Reading]) -> dict[str, float]:
    """A quick measure of how much of the name each capitalized sequence explains."""
    texts = {text: None for reading in readings for text in reading.page.proper_names}
    anchors = {text: len(shared) for text in texts if (shared := linker.stems & stems_of(text))}
    ranked = sorted(anchors, key=lambda text: (-anchors[text], len(text)))[:MAX_ANCHORED]
    wanted = max(linker.telling_characters, 1)
    covers: dict[str, float] = {}
    sounded: set[str] = set()
    for text in ranked:
        covered: set[int] = set()
        strays = 0
        for token, word, root in content_words(text):
            if root not in linker.stems and len(sounded) >= MAX_SOUNDED and token not in sounded:
                strays += 1
                continue
            if root not in linker.stems:
                sounded.add(token)
            link = next((link for link in linker.links(token, word) if not link.needs), None)
            if link and link.strength > 0:
                covered.update(range(link.start, link.end))
            else:
                strays += 1
        if covered:
            covers[text] = min(len(covered) / wanted, 1) - 0.03 * min(strays, 5)
    return covers


def _literal(linker: Linker, readings: Sequence[Reading], sought: Sequence[str]) -> Iterator[tuple[Reading, Bounds]]:
    for english in sought:
        key = name_key(english)
        pattern = literal_pattern(key)
        seen = ((reading, pattern.search(reading.page.text)) for reading in readings if len(key) > 1 and key.isascii())
        for reading, found in islice(filter(lambda pair: pair[1], seen), MAX_REPEATS):
            assert found
            for bounds in propose(linker, reading.page.stretch(*found.span()), found.span(), plain=True):
                yield reading, bounds
