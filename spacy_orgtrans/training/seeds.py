"""Names with known English, and the hits that an index gives for them: what the ranker learns from."""

import random
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ..mining.zh_en.page import Page
from ..sources.base import Found, Hit, Stage
from ..sources.index import LocalIndex
from ..sources.passages import folded_text
from ..text.english import FUNCTION_WORDS, name_key, plain_words
from ..text.fold import fold_key, has_han
from .data import read_tsv
from .evaluation.measure import read_gold

SNIPPET_LENGTH = 160
MAX_TITLES = 2_000


class Seed(NamedTuple):
    """`kind` is "written" if a page is known to hold the English, "mention" if none is, "title" or "recast"."""

    name: str
    answers: frozenset[str]
    kind: str


def read_seeds(data: Path, index: LocalIndex) -> list[Seed]:
    """The labelled names, and by distant supervision every other pair that occurs in the pages."""
    seeds = {
        fold_key(row.name): Seed(
            row.name, frozenset(map(name_key, row.references)), "mention" if row.track == "mention" else "written"
        )
        for row in read_gold(data / "pages" / "train.tsv")
    }
    written = {name_key(text) for hit in index.pages() for text in Page(hit.text).proper_names}
    # Titles name people and things too, but they are glossed just as organizations are.
    for file, kind, limit in (("train.tsv", "written", None), ("titles.tsv", "title", MAX_TITLES)):
        known = defaultdict(set)
        for row in read_tsv(data / "names" / file):
            known[fold_key(row["zh"])].add(name_key(row.get("en", "")))
        wanted = [key for key, answers in known.items() if key not in seeds and len(key) > 2 and answers & written]
        random.Random(0).shuffle(wanted)
        present = (key for key in wanted if has_han(key) and _written_together(index, key, known[key]))
        seeds |= {key: Seed(key, frozenset(known[key]), kind) for key in islice(present, limit)}
    return list(seeds.values())


def _written_together(index: LocalIndex, key: str, answers: set[str]) -> bool:
    return any(name_key(text) in answers for hit in index.sample(key, 10) for text in Page(hit.text).proper_names)


def as_found(hits: Sequence[Hit], stage: Stage = Stage.INDEX) -> list[Found]:
    return [Found(hit, stage.name.lower(), stage) for hit in hits]


def snippets(key: str, hits: Sequence[Hit], clues: Sequence[str] = ()) -> Iterator[Hit]:
    """Each hit as a search engine shows it: a window around the name, and one around the clues if they stand apart."""
    words = sorted({word for clue in clues for word in plain_words(clue)} - FUNCTION_WORDS)
    clue = re.compile(rf"\b(?:{'|'.join(map(re.escape, words))})\b" if words else "$^", re.IGNORECASE | re.ASCII)

    def clues_in(window: str) -> int:
        return len({word.lower() for word in clue.findall(window)})

    for hit in hits:
        text = hit.text
        names = [start for start, _ in islice(folded_text(text).find(key), 20)]
        if not names:
            continue
        best = max((_window(text, at, SNIPPET_LENGTH) for at in names), key=clues_in)
        apart = (_window(text, found.start(), SNIPPET_LENGTH * 3 // 4) for found in islice(clue.finditer(text), 50))
        other = max(apart, key=clues_in, default="")
        if clues_in(other) > clues_in(best):
            best = _window(text, names[0], max(SNIPPET_LENGTH // 4, 2 * len(key))) + other
        yield Hit(best, hit.url)


def _window(text: str, at: int, length: int) -> str:
    start = max(at - length // 3, 0)
    return "..." * (start > 0) + text[start : start + length] + "..." * (start + length < len(text))
