"""The comparisons of Yang, Zhao and Liu on our data, and our additions switched off one by one."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import fmean

from ...lexicon.sounds import Sounds
from ...mining.inquiry import Outcome
from ...mining.record import make_record
from ...mining.zh_en.boundaries import Bounds
from ...mining.zh_en.candidates import Candidate, describe, pool
from ...mining.zh_en.direction import ChineseToEnglish
from ...mining.zh_en.fragments import fragment
from ...mining.zh_en.links import Linker
from ...mining.zh_en.paper import LEAST_SCORE, MAX_PAGES, PaperRanker, name_score
from ...mining.zh_en.ranker import LearnedRanker
from ...mining.zh_en.senses import Lexicon
from ...mining.zh_en.sightings import Reading, Sighting
from ...records import Answer
from ...sources.base import Query
from ...sources.index import LocalIndex
from ...text.english import name_key, plain_words
from ..seeds import as_found, snippets
from .finding import pages_index
from .measure import Gold, markdown_table, read_gold, score

SNIPPETS_READ = 10


class _NamesFirst(PaperRanker):
    """The paper's baseline: take the English names out of the page, then align each as a whole."""

    def fragments(self, linker: Linker, reading: Reading) -> Iterator[tuple[Sighting, float]]:
        for english, starts in reading.page.proper_names.items():
            if (weight := name_score(linker, fragment(english))) >= LEAST_SCORE:
                yield from ((Sighting(reading, Bounds(start, start + len(english))), weight) for start in starts)


@dataclass(frozen=True)
class _FixedWindows(LearnedRanker):
    def candidates(self, linker: Linker, readings: Sequence[Reading], guesses: Sequence[Answer]) -> list[Candidate]:
        windows = [each for reading in readings[:MAX_PAGES] for each, _ in PaperRanker({}).fragments(linker, reading)]
        worded = [each for each in windows if any(fragment(each.english).content)]
        return describe(linker, pool(worded), guesses, self.matcher, self.patterns)


class _NoSounds(Sounds):
    def pieces(self, char: str) -> tuple[tuple[str, float], ...]:
        return ()


def _variants(model: Path | None) -> Iterator[tuple[str, ChineseToEnglish]]:
    full = ChineseToEnglish(model)
    learned, paper = full.ranker, PaperRanker.load(model)
    assert isinstance(learned, LearnedRanker)

    def variant(**parts: object) -> ChineseToEnglish:
        direction = ChineseToEnglish(model)
        vars(direction).update(parts)
        return direction

    def without(*prefixes: str) -> ChineseToEnglish:
        kept = {name: weight for name, weight in learned.weights.items() if not name.startswith(prefixes)}
        return variant(ranker=replace(learned, weights=kept))

    yield "English names first, then alignment; the paper's ranking", variant(ranker=_NamesFirst(paper.weights))
    yield "Asymmetric alignment; the paper's ranking", variant(ranker=paper)
    yield "Everything (the default)", full
    yield (
        "… with the paper's fixed windows",
        variant(ranker=_FixedWindows(learned.matcher, learned.patterns, learned.weights)),
    )
    yield "… without learned sounds and meanings", variant(lexicon=Lexicon(full.phrases, _NoSounds(model)))
    yield "… without surface patterns", without("pattern")
    yield "… without the weights on boundaries", without("cut", "crosses", "closes")
    yield "… without counting pages", without("pages")
    yield (
        "… without the weights on impostors",
        without("belongs", "glosses other", "joint: another", "tail", "short for", "only the", "name inside"),
    )


def _rankings(gold: Sequence[Gold], model: Path | None, index: LocalIndex) -> str:
    full = ChineseToEnglish(model)
    names = full.parse([row.name for row in gold])
    asked = [(name, full.guess(name), as_found(index.search(full.query(name)))) for name in names]
    tracks = [track for track in ("near", "far", "mention") if any(row.track == track for row in gold)]
    rows = []
    for title, direction in _variants(model):
        scores = score(gold, (make_record(each[0], Outcome(direction.rank(*each)), 0.0, 5) for each in asked))
        rows.append([title, *(scores[track]["name"] for track in (*tracks, "all")), scores["all"]["top5"]])
    return markdown_table(["Method", *tracks, "all", "all, top-5"], rows)


def _queries(gold: Sequence[Gold], model: Path | None, index: LocalIndex) -> str:
    direction = ChineseToEnglish(model)
    names = direction.parse([row.name for row in gold])
    kinds: dict[str, Callable[[int], Sequence[str]]] = {
        "The name alone": lambda at: (),
        "The name and its composed translation": lambda at: [
            word for guess in direction.composer.compose(names[at])[:1] for word in plain_words(guess.translation)
        ],
        "The name and its clues": lambda at: direction.query(names[at]).clues,
        "The name and its true translation (a ceiling)": lambda at: plain_words(gold[at].references[0]),
    }
    rows = []
    for title, clues_of in kinds.items():
        marks = []
        for at, (row, name) in enumerate(zip(gold, names, strict=True)):
            clues = tuple(clues_of(at))
            shown = snippets(name.key, index.search(Query(name.text, clues))[:SNIPPETS_READ], clues)
            marks.append([any(name_key(each) in name_key(hit.text + " x") for each in row.references) for hit in shown])
        share = fmean(fmean(mark or [0]) for mark in marks)
        rows.append([title, share, fmean(map(_average_precision, marks)), fmean(map(any, marks))])
    return markdown_table(["Query", "Snippets with the answer", "MAP", "Names with such a snippet"], rows)


def _average_precision(marks: Sequence[bool]) -> float:
    return fmean([fmean(marks[: at + 1]) for at, right in enumerate(marks) if right] or [0])


def section(data: Path, model: Path | None, work: Path) -> str:
    gold = read_gold(data / "pages" / "dev.tsv")
    if not gold:
        return ""
    index = LocalIndex(pages_index(data, work))
    return (
        "## Kinds of query\n\n"
        f"For the tracks `near` and `far`, the index's first {SNIPPETS_READ} pages are cut into snippets as a search "
        "engine would cut them: around the name, and around the English words of the query. The paper, on other names "
        "and Google, has the answer in 0.031, 0.187 and 0.265 of the snippets for the first three kinds.\n\n"
        + _queries([row for row in gold if row.track != "mention"], model, index)
        + "\n## Alignment, ranking and our additions\n\n"
        "Top-1 on pages/dev.tsv. Every row falls back on the same composed names. The first takes sequences of "
        "capitalized words for the English names. An addition is switched off without fitting the weights again. "
        "The paper, on other data, has 0.362 and 0.487 for the first two rows.\n\n" + _rankings(gold, model, index)
    )
