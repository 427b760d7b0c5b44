"""Learn the surface patterns and the ranker's weights from names whose English is known, and calibrate them."""

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

from ..lexicon.scoring import weighted_sum
from ..lexicon.stored import write_part
from ..mining.patterns import surface
from ..mining.zh_en.candidates import GLOSSES, Candidate, describe, is_acronym, pool
from ..mining.zh_en.direction import ChineseToEnglish
from ..mining.zh_en.links import Linker
from ..mining.zh_en.paper import PaperRanker
from ..mining.zh_en.placement import joint
from ..mining.zh_en.ranker import FORMAT, PATTERNS_PART, WEIGHTS_PART, best_first
from ..mining.zh_en.sightings import read, sight
from ..records import Answer, Name
from ..sources.base import Hit, Stage
from ..sources.index import LocalIndex
from .choice_learner import Question, learn_weights
from .data import held_out, jsonl_files
from .evaluation.indexes import index_of
from .matcher import forgetful_linker
from .pattern_learner import Example, learn_patterns
from .recasting import Understudies
from .seeds import Seed, as_found, read_seeds, snippets

MIN_SEEDS = 10
RECASTS = 5
FOLDS = 4
PENALTY = 1.0

# Real organizations with an answer in the pages are few, and would be drowned by the other kinds.
# A mention's label is noisy besides: its pages often give a true name that the list lacks.
_KIND_WEIGHTS = {"written": 1.0, "recast": 0.3, "mention": 0.2, "title": 0.15}
_ALWAYS_ANSWERED = ("title", "recast")
_ALIKE = 0.5
_SAYS_SO = GLOSSES | {"next line"}
_WHOLE, _PART = 1.0, 0.4


class View(NamedTuple):
    """The candidates for a seed in all its pages, in one page, or in snippets."""

    seed: Seed
    linker: Linker
    guesses: list[Answer]
    candidates: list[Candidate]
    weight: float

    @property
    def fold(self) -> int:
        return crc32(min(self.seed.answers).encode()) % FOLDS


def train(data: Path, model: Path) -> None:
    if files := jsonl_files(data / "pages"):
        with tempfile.TemporaryDirectory() as work:
            index = LocalIndex(index_of(files, Path(work)))
            fit(read_seeds(data, index), Understudies(data), index, model)


def fit(seeds: Sequence[Seed], understudies: Understudies, index: LocalIndex, model: Path) -> None:
    if sum(seed.kind != "mention" for seed in seeds) < MIN_SEEDS:
        return
    direction = ChineseToEnglish(model)
    views: list[View] = []
    paper_views = []
    for seed, name in zip(seeds, direction.parse([seed.name for seed in seeds]), strict=True):
        hits = index.search(direction.query(name))
        views += _views(direction, seed, name, hits)
        if seed.kind == "written":
            for recast, pages in understudies.recast(seed, hits, RECASTS):
                views += _views(direction, recast, direction.parse([recast.name])[0], pages)
        if seed.kind == "written" or (seed.kind == "mention" and crc32(name.key.encode()) % 8 == 0):
            linker = Linker(name, direction.lexicon)
            candidates = PaperRanker({}).candidates(linker, read(name.key, as_found(hits)), [])
            paper_views.append(View(seed, linker, [], candidates, 1.0))

    # Each fold's features come from patterns learned on the others, or the patterns would look better than they are.
    described = []
    for fold in range(FOLDS):
        patterns = learn_patterns(_examples([view for view in views if view.fold != fold]))
        described += [
            view._replace(candidates=describe(view.linker, view.candidates, view.guesses, direction.matcher, patterns))
            for view in views
            if view.fold == fold
        ]
    learn_patterns(_examples(views)).save(model / PATTERNS_PART)
    write_part(model / WEIGHTS_PART, FORMAT, {"learned": _calibrated(described), "paper": _calibrated(paper_views)})


def _views(direction: ChineseToEnglish, seed: Seed, name: Name, hits: Sequence[Hit]) -> Iterator[View]:
    # Half of the seen names lose what the lexicon may have learned from them alone, and their guesses with it.
    forget = not held_out(name.text) and crc32(name.key.encode()) % 2
    linker = forgetful_linker(name, direction.lexicon) if forget else Linker(name, direction.lexicon)
    ways = [(as_found(hits), _WHOLE)]
    if seed.kind == "written" or crc32(name.key.encode()) % 3 == 0:
        shown = list(snippets(name.key, hits[:20], direction.query(name).clues))
        ways.append((as_found(shown, Stage.SEARCH), _PART))
    if seed.kind == "written" and len(hits) > 1:
        ways += [(as_found([hit], Stage.DOCUMENT), _PART) for hit in hits[:2]]
    guesses = None
    for found, share in ways:
        candidates = pool(sight(linker, read(name.key, found)))
        if candidates and not _in_doubt(seed, candidates):
            if guesses is None:
                guesses = [] if forget and any(word.label == "NC" for word in name.words) else direction.guess(name)
            yield View(seed, linker, guesses, candidates, _KIND_WEIGHTS[seed.kind] * share)


def _in_doubt(seed: Seed, candidates: Sequence[Candidate]) -> bool:
    """Whether a page glosses the name with another form of the listed English. That is neither right nor wrong."""
    return not any(candidate.key in seed.answers for candidate in candidates) and any(
        SequenceMatcher(None, candidate.key, answer).ratio() > _ALIKE or candidate.key in answer
        for candidate in candidates
        if not is_acronym(candidate.spelling())
        and any(
            not each.bounds.left and not each.bounds.right and joint(each) in _SAYS_SO for each in candidate.sightings
        )
        for answer in seed.answers
    )


def _examples(views: Sequence[View]) -> Iterator[Example]:
    for view in views:
        if view.seed.kind != "recast" and any(candidate.key in view.seed.answers for candidate in view.candidates):
            for candidate in view.candidates:
                for each in candidate.sightings:
                    if each.name_at and (seen := surface(each.reading.page.text, each.name_at, each.span)):
                        yield Example(view.seed.name, seen, candidate.key in view.seed.answers)


def _calibrated(views: Sequence[View]) -> dict[str, float]:
    """Weights fitted on all the views, then scaled and shifted as organizations outside each fit demand."""
    weights = _fit(views, {"match": 1.0, "closeness": 1.0, "distance": 1.0}, rounds=2)
    unfitted = []
    for fold in range(FOLDS):
        others = _fit([view for view in views if view.fold != fold], weights, rounds=1)
        for view in views:
            if view.fold == fold and view.seed.kind in ("written", "mention"):
                question = _question(view, others)
                scores = [{"score": weighted_sum(others, features), "found": 1.0} for features in question.candidates]
                unfitted.append(question._replace(candidates=scores))
    scale = {"score": 1.0, "found": 0.0} | learn_weights(unfitted, 0.1)
    weights = {name: weight * scale["score"] for name, weight in weights.items()}
    weights["found"] = weights.get("found", 0.0) + scale["found"]
    return {name: round(weight, 3) for name, weight in weights.items()}


def _fit(views: Sequence[View], weights: Mapping[str, float], rounds: int) -> dict[str, float]:
    """A candidate is judged by its best sighting, and which that is depends on the weights: so, in rounds."""
    for _ in range(rounds):
        weights = learn_weights([_question(view, weights) for view in views], PENALTY)
    return {name: weight for name, weight in weights.items() if name not in _ALWAYS_ANSWERED}


def _question(view: View, weights: Mapping[str, float]) -> Question:
    # Titles and recast pages always have an answer. A weight of their own takes up that bias, and is then dropped.
    bias = {view.seed.kind: 1.0} if view.seed.kind in _ALWAYS_ANSWERED else {}
    features = [best_first(weights, candidate).features[0] | bias for candidate in view.candidates]
    return Question(features, [candidate.key in view.seed.answers for candidate in view.candidates], view.weight)
