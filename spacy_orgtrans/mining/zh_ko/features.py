"""What speaks for each spelling of a Han name: its place, the pages' titles, its sound and its edges."""

import re
from collections.abc import Sequence
from math import log1p

from ...lexicon.hanja import Readings
from ...sources.index import LocalIndex
from ...sources.passages import folded_text
from ...text.fold import HAN, fold_key, has_han
from ..choice import Features
from .script import Script
from .spellings import Occurrence, Sighting, Spelling

_OPENING_GLOSS = re.compile(f"[^\\n(]{{1,30}}\\(([{HAN} ]+)")
# Korean cues that a name is another name of the page's subject. In other languages they are simply never seen.
_TOPIC = re.compile(r"(?<!또)[은는] ")
_OR = re.compile("또는|혹은|한자|중국어|중국에서|한국어|명칭|이름")
_ALSO_CALLED = re.compile(r"[^\n.]{0,25}?(라고|라 부|라 불|로도 |로 불|로 부르|라는 이름)")


def describe(
    key: str, places: Sequence[Occurrence], spellings: dict[str, Spelling], readings: Readings, script: Script
) -> list[Features]:
    """The features of each spelling, in order."""
    pages = [folded_text(text).key for text in dict.fromkeys(place.found.hit.text for place in places)]
    titles = [fold_key(place.found.hit.title) for place in places if place.whole]
    strongest = max((sum(each.strength for each in spelling.sightings) for spelling in spellings.values()), default=0)
    described = {}
    for squeezed, spelling in spellings.items():
        features = {"any": 1.0}
        seen, counts = bool(spelling.sightings or spelling.titles), [page.count(squeezed) for page in pages]
        if spelling.composed:
            kind = f"{spelling.composed}, {'seen' if seen else 'unseen'}"
            features |= {spelling.composed: 1.0, kind: 1.0, f"{kind}, generic": float(readings.has_generic)}
        if seen:
            features |= _position(spelling, strongest) | _title(spelling) | _sound(readings, squeezed, len(key))
            features |= _shape(spelling.text, len(key), script) | _edges(squeezed, spelling, spellings)
            features |= {
                "whole sound beside": features["mixed sound, whole"] * any(s.gap <= 2 for s in spelling.sightings),
                "title, few pages": bool(spelling.titles) / len(pages),
                "in a title": float(any(squeezed in title for title in titles)),
                "pages": log1p(sum(map(bool, counts))),
                "share of pages": sum(map(bool, counts)) / (len(pages) + 1),
                "repeats": log1p(max(counts)),
            }
        else:
            features["unseen, rivals"] = log1p(strongest)
            features |= {"unseen, in pages": float(any(counts)), "unseen, no pages": float(not pages)}
        described[squeezed] = features
    heard = [squeezed for squeezed, features in described.items() if features.get("mixed sound, whole")]
    for squeezed in described.keys() - heard:
        described[squeezed] |= {
            "part of a whole sound": float(any(squeezed in other for other in heard)),
            "more than a whole sound": float(any(other in squeezed for other in heard)),
            "rival of a whole sound": float(bool(heard)),
        }
    # A title that stands nowhere near the name is another kind of evidence, so it gets weights of its own too.
    return [
        features | {f"title alone: {name}": value / 2 for name, value in features.items() if "title alone" in features}
        for features in described.values()
    ]


def currency(squeezed: str, index: LocalIndex) -> Features:
    """How much a spelling is used in the whole index: a name's usual form is mostly written without its Hanja."""
    count = index.count(squeezed)
    return {
        "index pages" if len(squeezed) > 2 else "index pages, short": log1p(count) / 3,
        "not in the index": float(not count),
        "opens an index title": float(bool(count and index.count_titles(squeezed))),
    }


def _position(spelling: Spelling, strongest: float) -> Features:
    if not spelling.sightings:
        return {"title alone": 1.0, "title alone, rivals": log1p(strongest)}
    whole = [each for each in spelling.sightings if each.occurrence.whole]
    best, total = spelling.sightings[0], sum(each.strength for each in spelling.sightings)
    before = best.occurrence.found.hit.text[max(0, best.span[0] - 2) : best.span[0]]
    beside = [each for each in whole if 0 <= each.occurrence.span[0] - each.span[1] <= 2]
    return {
        "pattern weights": log1p(sum(each.fit.weight for each in whole)),
        "best pattern weight": log1p(best.fit.weight) * best.occurrence.whole,
        "best pattern precision": best.strength,
        "pattern precisions": log1p(total),
        "share of strongest": total / strongest if strongest else 0.0,
        "inside longer names only": float(not whole),
        "beside": float(bool(beside)),
        "times beside": log1p(len(beside)),
        "glued": float(any(each.span[1] == each.occurrence.span[0] for each in whole)),
        "after the name": float(best.span[0] > best.occurrence.span[0]),
        "gap": log1p(min(each.gap for each in spelling.sightings)),
        "opens a page": float(any(each.span[0] == 0 for each in beside)),
        "after a word": float(before[:1].isalpha() and before.endswith(" ")),
        "left neighbours": log1p(len({_word_before(each) for each in beside})),
    }


def _word_before(sighting: Sighting) -> str:
    return sighting.occurrence.found.hit.text[max(0, sighting.span[0] - 3) : sighting.span[0]]


def _title(spelling: Spelling) -> Features:
    if not spelling.titles:
        return {}
    place = spelling.titles[0]
    first_line = place.whole and "\n" not in place.found.hit.text[: place.span[0]]
    opening = place.found.hit.text[: place.span[0]]
    in_subject = first_line and fold_key(spelling.text) in fold_key(opening[:40]) and not _TOPIC.search(opening)
    alias = any(map(_is_alias, spelling.titles))
    return {
        "title": 1.0,
        "title, name whole": float(place.whole),
        "title, name in first line": float(first_line),
        "title, name early": first_line / (1 + place.span[0] / 20),
        "title, name in its subject": float(in_subject),
        "title, name is an alias": float(alias),
        "title, name is an alias in first line": float(alias and first_line),
        "title, without Hanja": float((alias or in_subject) and not has_han(opening.split("\n")[0][:30])),
        "title, with other Hanja": float(any(map(_title_has_other_hanja, spelling.titles))),
        "title, sighted": max((each.strength for each in spelling.sightings), default=0.0),
    }


def _title_has_other_hanja(place: Occurrence) -> bool:
    hit = place.found.hit
    gloss = _OPENING_GLOSS.match(hit.text)
    return gloss is not None and fold_key(gloss[1]) != fold_key(hit.text[slice(*place.span)])


def _is_alias(place: Occurrence) -> bool:
    text, (start, end) = place.found.hit.text, place.span
    return place.whole and bool(_OR.search(text, max(0, start - 20), start) or _ALSO_CALLED.match(text, end))


def _sound(readings: Readings, squeezed: str, length: int) -> Features:
    kinds = readings.likeness(squeezed)
    features = {}
    for kind, likeness in kinds.items():
        features[f"{kind} sound"] = likeness.name * likeness.spelling
        features[f"{kind} sound, whole"] = float(likeness.name == likeness.spelling == 1)
    mixed = kinds["mixed"]
    features |= {f"sound {part}": float(value) for part, value in mixed._asdict().items()}
    features["sound has extra"] = float(mixed.name == 1 > mixed.spelling)
    features["sound lacks some"] = float(mixed.spelling == 1 > mixed.name)
    features["foreign sound, whole"] = float(mixed.name == mixed.spelling == 1 > kinds["sino"].name)
    features["no sound"] = float(not mixed.name)
    features["sound length"] = mixed.name * mixed.spelling * log1p(length)
    return features


def _shape(text: str, length: int, script: Script) -> Features:
    words = text.split()
    ratio = len("".join(words)) / length
    return {
        f"words {min(len(words), 4)}": 1.0,
        "shorter than the name": max(0.0, 1 - ratio),
        "longer than the name": log1p(max(0.0, ratio - 2)),
        "as long as the name": float(ratio == 1),
        "inner particle": float(any(map(script.particle, words[:-1]))),
        "last particle": float(bool(script.particle(words[-1]))),
        "first word of one letter": float(len(words[0]) == 1),
        "last word of one letter": float(len(words) > 1 and len(words[-1]) == 1),
        "digit": float(any(map(str.isdigit, text))),
    }


def _edges(squeezed: str, spelling: Spelling, spellings: dict[str, Spelling]) -> Features:
    """A name's left edge is where the words before it stop agreeing."""
    longer = [other for key, other in spellings.items() if key != squeezed and key.endswith(squeezed)]
    shorter = [other for key, other in spellings.items() if key != squeezed and squeezed.endswith(key)]
    count = len(spelling.sightings)
    return {
        "always extended": log1p(count - 1) if count and any(len(each.sightings) >= count for each in longer) else 0.0,
        "tail stands alone": float(any(len(each.sightings) > count for each in shorter)),
        "tail of a title": float(any(each.titles for each in longer)),
        "ends in a title": float(any(each.titles for each in shorter)),
        "cut inside a word": float(any(map(_is_cut, spelling.sightings[:1]))),
    }


def _is_cut(sighting: Sighting) -> bool:
    return sighting.occurrence.found.hit.text[sighting.span[1] : sighting.span[1] + 1].isalpha()
