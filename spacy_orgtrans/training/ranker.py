"""Learn the surface patterns and the ranker's weights from names whose English is known, and calibrate them."""

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

from ..lexicon.stored import write_part
from ..mining.candidates import Candidate, describe, pool
from ..mining.links import Lexicon, Linker, Senses
from ..mining.paper import PaperRanker
from ..mining.patterns import surface
from ..mining.ranker import FORMAT, PATTERNS_PART, WEIGHTS_PART, best_first, score
from ..mining.sightings import read, sight
from ..mining.zh_en import ChineseToEnglish
from ..records import Name
from ..sources.base import Stage
from ..sources.index import LocalIndex
from .choice_learner import Question, learn_weights
from .data import held_out, jsonl_files
from .evaluation.indexes import index_of
from .pattern_learner import Example, learn_patterns
from .seeds import Seed, as_found, read_seeds, snippets

MIN_SEEDS = 10
FOLDS = 4
PENALTY = 1.0

# The lists hold far more names without an answer in the pages than with, and titles are not organizations.
_KIND_WEIGHTS = {"written": 1.0, "mention": 0.2, "title": 0.15}
_WHOLE, _PART = 1.0, 0.4


class View(NamedTuple):
    """The candidates for a seed in all its pages, in one page, or in snippets."""

    seed: Seed
    linker: Linker
    candidates: list[Candidate]
    weight: float

    @property
    def fold(self) -> int:
        return crc32(min(self.seed.answers).encode()) % FOLDS


class _Forgetful(Lexicon):
    """The lexicon as it would be had it never seen a name: without the name's own entry and its brand's."""

    def __init__(self, lexicon: Lexicon, name: Name) -> None:
        vars(self).update(vars(lexicon))
        brands = [word.key for word in name.words if word.label == "NC" and len(word.key) > 1]

        def senses(key: str) -> Senses | None:
            return None if key == name.key or any(brand in key for brand in brands) else lexicon.senses(key)

        self.senses = senses  # type: ignore[assignment]


def train(data: Path, model: Path) -> None:
    if files := jsonl_files(data / "pages"):
        with tempfile.TemporaryDirectory() as work:
            index = LocalIndex(index_of(files, Path(work)))
            fit(read_seeds(data, index), index, model)


def fit(seeds: Sequence[Seed], index: LocalIndex, model: Path) -> None:
    if sum(seed.kind != "mention" for seed in seeds) < MIN_SEEDS:
        return
    direction = ChineseToEnglish(model)
    views, paper_views = [], []
    for seed, name in zip(seeds, direction.parse([seed.name for seed in seeds]), strict=True):
        # Half of the seen names lose what the lexicon may have learned from them alone.
        forget = not held_out(name.text) and crc32(name.key.encode()) % 2
        linker = Linker(name, _Forgetful(direction.lexicon, name) if forget else direction.lexicon)
        query = direction.query(name)
        hits = index.search(query)
        weight = _KIND_WEIGHTS[seed.kind]
        ways = [
            (as_found(hits), _WHOLE),
            (as_found(list(snippets(name.key, hits[:20], query.clues)), Stage.SEARCH), _PART),
        ]
        ways += [
            (as_found([hit], Stage.DOCUMENT), _PART) for hit in hits[:2] if len(hits) > 1 and seed.kind == "written"
        ]
        for found, share in ways:
            if candidates := pool(sight(linker, read(name.key, found))):
                views.append(View(seed, linker, candidates, weight * share))
        if seed.kind == "written" or (seed.kind == "mention" and crc32(name.key.encode()) % 5 == 0):
            paper_views.append(View(seed, linker, PaperRanker({}).candidates(linker, read(name.key, ways[0][0])), 1.0))

    # Each fold's features come from patterns learned on the others, or the patterns would look better than they are.
    described = []
    for fold in range(FOLDS):
        patterns = learn_patterns(_examples([view for view in views if view.fold != fold]))
        described += [
            view._replace(candidates=describe(view.linker, view.candidates, direction.matcher, patterns))
            for view in views
            if view.fold == fold
        ]
    learn_patterns(_examples(views)).save(model / PATTERNS_PART)
    write_part(model / WEIGHTS_PART, FORMAT, {"learned": _calibrated(described), "paper": _calibrated(paper_views)})


def _examples(views: Sequence[View]) -> Iterator[Example]:
    for view in views:
        if any(candidate.key in view.seed.answers for candidate in view.candidates):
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
            if view.fold == fold and view.seed.kind != "title":
                question = _question(view, others)
                scores = [{"score": score(others, features), "found": 1.0} for features in question.candidates]
                unfitted.append(question._replace(candidates=scores))
    scale = {"score": 1.0, "found": 0.0} | learn_weights(unfitted, 0.1)
    weights = {name: weight * scale["score"] for name, weight in weights.items()}
    weights["found"] = weights.get("found", 0.0) + scale["found"]
    return {name: round(weight, 3) for name, weight in weights.items()}


def _fit(views: Sequence[View], weights: Mapping[str, float], rounds: int) -> dict[str, float]:
    """A candidate is judged by its best sighting, and which that is depends on the weights: so, in rounds."""
    for _ in range(rounds):
        weights = learn_weights([_question(view, weights) for view in views], PENALTY)
    return {name: weight for name, weight in weights.items() if name != "title"}


def _question(view: View, weights: Mapping[str, float]) -> Question:
    # Titles were chosen for having an answer. A weight of their own takes up that bias, and is then dropped.
    bias = {"title": 1.0} if view.seed.kind == "title" else {}
    features = [best_first(weights, candidate).features[0] | bias for candidate in view.candidates]
    return Question(features, [candidate.key in view.seed.answers for candidate in view.candidates], view.weight)
