"""Sightings pooled by name, whatever their spelling, and described for the ranker."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import log

from ...records import Answer, Evidence
from ...sources.passages import ELLIPSIS
from ...text.english import name_key
from ..choice import Features
from ..patterns import Patterns
from .comparison import Comparison
from .fragments import LEGAL_FORMS, Edge, abbreviates, fragment, tidy
from .links import Linker
from .matcher import Matcher
from .page import content_words
from .placement import acronym_beside, belongs_to_neighbour, is_impostor, joint, place_features
from .sightings import Sighting

MAX_EVIDENCE = 3

# Joints by which a writer says "this is its name".
GLOSSES = frozenset({"brackets", "brackets after keyword", "label", "name in brackets"})
_BESIDE = GLOSSES | {
    "next line",
    "just after",
    "just before",
    "brackets after more of a name",
    "later in brackets",
    "alias",
}
_MARGIN, _LONGEST_GAP = 30, 100
_UNKNOWN = -15.0
_HOPELESS = -4.0


@dataclass(slots=True)
class Candidate:
    key: str
    sightings: list[Sighting] = field(default_factory=list)
    features: list[Features] = field(default_factory=list)  # one for each sighting
    acronym: str | None = None

    def spelling(self) -> str:
        """As some page wrote it: well cased if possible, then with its legal form, then the commonest."""
        counts = Counter(sighting.english for sighting in self.sightings if sighting.key == self.key)

        def merit(english: str) -> tuple[bool, bool, int]:
            tokens = fragment(english)
            shouted = len(tokens.words) > 1 and english.isupper()
            return not shouted and not english.islower(), tokens.words[-1] in LEGAL_FORMS, counts[english]

        return max(counts, key=merit)

    def independent(self) -> list[Sighting]:
        """One sighting for each page, the copies of a page counting as one."""
        pages, contexts, kept = set(), set(), []
        for sighting in self.sightings:
            reading, (start, end) = sighting.reading, sighting.span
            page = reading.found.hit.url or id(reading)
            context = "".join(reading.page.text[max(start - _MARGIN, 0) : end + _MARGIN].split())
            if page not in pages and context not in contexts:
                kept.append(sighting)
            pages.add(page)
            contexts.add(context)
        return kept

    def evidence(self) -> list[Evidence]:
        """A page that has the very spelling shown comes first."""
        shown = self.spelling()
        spelt_so = Candidate(self.key, sorted(self.sightings, key=lambda each: each.english != shown))
        return [
            {"source": each.reading.found.source, "url": each.reading.found.hit.url, "snippet": snippet(each)}
            for each in spelt_so.independent()[:MAX_EVIDENCE]
        ]


def snippet(sighting: Sighting) -> str:
    """The name and the candidate as written, with a little context."""
    first, second = sorted((sighting.name_at or sighting.span, sighting.span))
    text = sighting.reading.page.written
    start, end = _margin(text, first[0], -1), _margin(text, second[1], 1)
    parts = [text[start:end]]
    if second[0] - first[1] > _LONGEST_GAP:
        parts = [text[start : _margin(text, first[1], 1)], text[_margin(text, second[0], -1) : end]]
    return ELLIPSIS * (start > 0) + f" {ELLIPSIS} ".join(map(tidy, parts)) + ELLIPSIS * (end < len(text))


def _margin(text: str, edge: int, step: int) -> int:
    """A place some way before or after `edge` that isn't inside an English word."""
    at = min(max(edge + step * _MARGIN, 0), len(text))
    while at != edge and 0 < at < len(text) and text[at - 1 : at + 1].isascii() and text[at - 1 : at + 1].isalpha():
        at -= step
    return at


def pool(sightings: Sequence[Sighting]) -> list[Candidate]:
    pooled: dict[str, Candidate] = {}
    for sighting in sightings:
        if sighting.key and not is_impostor(sighting):
            pooled.setdefault(sighting.key, Candidate(sighting.key)).sightings.append(sighting)
    for key, short in list(pooled.items()):
        if (tokens := fragment(short.sightings[0].english)).is_shortened():
            fuller = (each for each in pooled.values() if each is not short)
            if full := next((each for each in fuller if tokens.shortens(fragment(each.sightings[0].english))), None):
                full.sightings += pooled.pop(key).sightings
    return list(pooled.values())


def describe(
    linker: Linker, candidates: Sequence[Candidate], guesses: Sequence[Answer], matcher: Matcher, patterns: Patterns
) -> list[Candidate]:
    """Fill in the features of the candidates that stand a chance."""
    spellings = [candidate.spelling() for candidate in candidates]
    comparisons = [matcher.habits.compare(linker, fragment(english)) for english in spellings]
    joints = [list(map(joint, candidate.sightings)) for candidate in candidates]
    glossed = [english for english, kinds in zip(spellings, joints, strict=True) if not _BESIDE.isdisjoint(kinds)]
    guessed = {name_key(guess.translation): guess.confidence for guess in guesses if guess.method != "suggested"}
    # A suggestion is worth most where nothing links it to the name, so it is never hopeless.
    suggested = {name_key(guess.translation) for guess in guesses if guess.method == "suggested"}
    wholes, sames = matcher.whole.log_odds(comparisons), matcher.same(comparisons)
    by_key = dict(zip((candidate.key for candidate in candidates), wholes, strict=True))
    kept = []
    for candidate, english, comparison, odds, same, kinds in zip(
        candidates, spellings, comparisons, wholes, sames, joints, strict=True
    ):
        if max(odds, same - 3) < _HOPELESS and _BESIDE.isdisjoint(kinds) and candidate.key not in suggested:
            continue
        short_form = next((short for short in glossed if " " not in short and abbreviates(short, english)), None)
        candidate.acronym = next(filter(None, map(acronym_beside, candidate.sightings)), short_form)
        shared = _name_features(linker, english, comparison)
        # A name with one word too many for the links is still the likelier one, if punctuation marks it off.
        core = max(other for key, other in by_key.items() if key in candidate.key) - odds
        shared["pages"] = log(len(candidate.independent()))
        shared["guessed"] = guessed.get(candidate.key, 0.0) ** 0.5
        shared["has an acronym"] = candidate.acronym is not None
        if " " not in english:
            shared["short for a candidate"] = any(abbreviates(english, other) for other in spellings)
        for sighting, kind in zip(candidate.sightings, kinds, strict=True):
            manner = "glossed" if kind in GLOSSES else "beside" if kind in _BESIDE else "apart"
            features = {
                **shared,
                **place_features(sighting, kind, patterns),
                "match": odds / 3,
                f"match, {manner}": odds / 3,
                f"same body, {manner}": min(same, 6) / 3,
                "match of a part": core / 3 * (sighting.bounds[2:] == (Edge.CLEAN, Edge.CLEAN, ())),
                f"legal forms, {manner}": comparison.legal_both,
                f"good match, {manner}": max(odds, 0) / 3,
                f"one word, {manner}": not comparison.english_words,
                f"cut, {manner}": bool(sighting.bounds.left or sighting.bounds.right),
                f"acronym, {manner}": is_acronym(english),
                f"unknown words, {manner}": _unknown_words(linker, english),
                manner: 1.0,
            }
            if kind not in ("far", "nearby") and comparison.english_linked < 0.9:
                features["belongs to a longer name"] = belongs_to_neighbour(linker, sighting)
            candidate.features.append({name: float(value) for name, value in features.items() if value})
        kept.append(candidate)
    return kept


def is_acronym(english: str) -> bool:
    return " " not in english and english.isupper() and len(english) < 7


def _unknown_words(linker: Linker, english: str) -> bool:
    """Misprints and broken words, mostly: too rare for English, and no brand."""
    return any(
        linker.lexicon.background(word) < _UNKNOWN and (not links or any(linker.by_meaning(word)))
        for token, word, _ in content_words(english)
        for links in [linker.links(token, word)]
    )


def _name_features(linker: Linker, english: str, comparison: Comparison) -> Features:
    tokens = fragment(english)
    content = [token for token, wanted in zip(tokens.tokens, tokens.content, strict=True) if wanted]
    return {
        "found": 1.0,
        "English linked": comparison.english_linked,
        "Chinese linked": comparison.chinese_linked,
        "all linked": min(comparison.english_linked, comparison.chinese_linked) ** 2,
        "head missed": comparison.head_missed,
        "tail missed": comparison.tail_missed,
        "own words linked": min(comparison.english_linked, comparison.own_linked) ** 2,
        "only the parent": comparison.has_parent * (1 - comparison.own_linked),
        "without the parent": comparison.has_parent * comparison.own_linked * (1 - comparison.chinese_linked),
        "lower case": sum(token.islower() for token in content) / len(content),
        "shortened": tokens.is_shortened(),
        "capitals": english.isupper() and len(content) > 1 and tokens.words[-1] not in LEGAL_FORMS,
        "digits": any(token[0].isdigit() for token in content),
        "legal form": tokens.words[-1] in LEGAL_FORMS,
        "part of the name": "".join(tokens.words) in linker.name.key,
        "short name": len(linker.name.key) <= 3,
    }
