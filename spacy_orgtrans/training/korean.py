"""Learns a Han-to-Korean model from seed pairs and an index; the same steps serve any other target script."""

import re
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..errors import OrgtransError
from ..lexicon.hanja import Readings
from ..lexicon.stored import write_part
from ..mining.patterns import Patterns, surface
from ..mining.zh_ko.direction import PART, PATTERNS_FILE, WEIGHTS_FILE, WEIGHTS_FORMAT
from ..mining.zh_ko.features import currency, describe
from ..mining.zh_ko.script import Script
from ..mining.zh_ko.spellings import Occurrence, gather, occurrences
from ..sources.base import Found, Query
from ..sources.index import LocalIndex
from ..sources.passages import folded_text
from ..text.fold import fold, fold_key, has_han
from .choice_learner import Question, learn_weights
from .data import jsonl_files, read_lines
from .evaluation.indexes import index_of
from .pattern_learner import Example, learn_patterns

HANGUL = "가-힣"
KOREAN_PARTICLES = re.findall(
    r"\w+",
    """은 는 이 가 을 를 의 에 와 과 도 로 으로 에서 에게 에는 에도 에서는 에서도 에서의 로는 으로는 로서 으로서
    로부터 으로부터 부터 까지 보다 처럼 와의 과의 이나 이며 이고 이다 이자 인 였다 이었다 란 이란 라는 이라는
    라고 이라고 라고도 이라고도 라 이라 로도 으로도 입니다""",
)
PENALTY = 0.5
# Seeds are chosen because pages hold them, and users' names are not: so each is also shown without its answer.
UNANSWERED_WEIGHT = 0.15
MIN_SEEDS = 3


class Seed(NamedTuple):
    name: str
    references: set[str]  # folded
    places: list[Occurrence]


def train(data: Path, model: Path, seeds: Path | None = None, index: Path | None = None) -> None:
    """`seeds` and `index` replace the data folder's korean/train.tsv and korean/*.jsonl."""
    pairs = read_seeds(seeds or data / "korean" / "train.tsv")
    pages = jsonl_files(data / "korean")
    if not (pairs and (index or pages)):
        if seeds or index:
            raise OrgtransError(
                "Learning patterns takes both seed pairs (a Chinese name, a tab and its translation on each line) "
                "and an index of pages. Check both paths."
            )
        return
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as work:
        learn(pairs, LocalIndex(index or index_of(pages, Path(work))), model / PART)


def learn(pairs: Sequence[tuple[str, list[str]]], index: LocalIndex, folder: Path) -> None:
    known = look_up(pairs, index)
    script = learn_script([reference for _, references in pairs for reference in references], known)
    examples = list(pattern_examples(known, script))
    if (usable := len({example.name for example in examples if example.right})) < MIN_SEEDS:
        raise OrgtransError(
            f"Only {usable} of {len(pairs)} seed pairs stand side by side in the pages, and learning takes at least "
            f"{MIN_SEEDS}. Give pairs that the pages hold, or index more pages."
        )
    patterns = learn_patterns(examples)
    asked = [both for seed in known for both in questions(seed, script, patterns, index)]
    stored = {
        "letters": script.letters,
        "particles": script.particles,
        "weights": learn_weights([without for without, _ in asked], PENALTY),
        "weights with index": learn_weights([counted for _, counted in asked], PENALTY),
    }
    patterns.save(folder / PATTERNS_FILE)
    write_part(folder / WEIGHTS_FILE, WEIGHTS_FORMAT, stored)


def read_seeds(path: Path) -> list[tuple[str, list[str]]]:
    """The first and last column of each row whose first is Chinese, so a gold file and a bare list both do."""
    rows = (line.split("\t") for line in read_lines(path))
    return [(row[0], row[-1].strip().split("|")) for row in rows if len(row) > 1 and has_han(row[0])]


def look_up(pairs: Sequence[tuple[str, list[str]]], index: LocalIndex) -> list[Seed]:
    known = []
    for name, references in pairs:
        found = [Found(hit, index.name, index.stage) for hit in index.search(Query(name))]
        known.append(Seed(name, set(map(fold_key, references)), list(occurrences(fold_key(name), found))))
    return known


def learn_script(references: Sequence[str], known: Sequence[Seed]) -> Script:
    """The target's letters are the alphabets that the seeds use; its particles, what is found glued to them."""
    letters = [char for reference in references for char in reference if char.isalpha() and not has_han(char)]
    if 2 * len(re.findall(f"[{HANGUL}]", "".join(letters))) >= len(letters):
        return Script(HANGUL, KOREAN_PARTICLES)
    return Script(*_foreign_script(letters, known))


def _foreign_script(letters: Sequence[str], known: Sequence[Seed]) -> tuple[str, list[str]]:
    def alphabet(char: str) -> str:
        return unicodedata.name(char, "?").replace("-", " ").split()[0]

    counts = Counter(map(alphabet, letters))
    used = {name for name, count in counts.items() if count > len(letters) / 10}
    every = "".join(
        char for char in map(chr, range(0x3100)) if unicodedata.category(char)[0] in "LM" and alphabet(char) in used
    )
    glued: Counter[str] = Counter()
    for seed in known:
        ending = re.compile(f"(?:{'|'.join(map(re.escape, seed.references))})([{every}]{{1,3}})(?![{every}])")
        glued.update({each for place in seed.places for each in ending.findall(fold(place.found.hit.text))})
    return every, [particle for particle, count in glued.items() if count >= max(2, len(known) / 50)]


def pattern_examples(known: Sequence[Seed], script: Script) -> Iterator[Example]:
    for seed in known:
        for found, name, whole in seed.places:
            if whole:
                text = found.hit.text
                for span in script.spans_near(text, name):
                    if seen := surface(text, name, span):
                        yield Example(seed.name, seen, fold_key(text[slice(*span)]) in seed.references)


def questions(seed: Seed, script: Script, patterns: Patterns, index: LocalIndex) -> Iterator[tuple[Question, Question]]:
    """The seed as it is, without any pages, and without those that hold its answer; each without and with counts."""
    readings = Readings(seed.name)
    silent = [
        place
        for place in seed.places
        if not any(
            reference in text
            for reference in seed.references
            for text in (folded_text(place.found.hit.text).key, fold_key(place.found.hit.title))
        )
    ]
    views = [(seed.places, 1.0), ([], UNANSWERED_WEIGHT)] + [(silent, UNANSWERED_WEIGHT)] * bool(silent)
    for places, weight in views:
        spellings = gather(places, readings, script, patterns)
        described = describe(fold_key(seed.name), places, spellings, readings, script)
        counted = [own | currency(key, index) for own, key in zip(described, spellings, strict=True)]
        right = [key in seed.references for key in spellings]
        yield Question(described, right, weight), Question(counted, right, weight)
