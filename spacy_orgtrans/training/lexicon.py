"""Training the phrase table and the composer."""

import random
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from zlib import crc32

from ..lexicon.composer import Composer, share_features
from ..lexicon.phrases import GROUPS, PhraseTable, Row, write_phrases
from ..lexicon.scoring import COMPOSER_FILE, ComposerModel, Effort
from ..lexicon.styles import GROUP_OF_STYLE
from ..records import Name
from ..structure.chunker import Chunker
from ..structure.segmenter import Segmenter
from ..text.fold import fold_key
from .data import held_out
from .evaluation.measure import is_right
from .names.corpus import Example, read_corpus, read_trades
from .names.pairs import Pair, read_register
from .names.references import References
from .names.register import RegisterBrands
from .names.table import TableBuilder
from .names.tally import Tally
from .names.tuning import Candidates

FOLDS = 6
# Each round composes every nth name: the early ones only have to get the weights roughly right.
ROUND_STEPS = (8, 3, 1)
TRAINING_EFFORT, TRAINING_GUESSES = Effort(beam=9, margin=9.0, tracing=True), 30
MOST_TUNED = {"association": 1500, "club": 1200, "register": 22_000}

Task = tuple[Name, list[str]]


def train(data: Path, model: Path, work: Path) -> None:
    references = References(data)
    corpus = list(read_corpus(work))
    seen = [example for example in corpus if not held_out(example.pair.chinese)]
    tally = Tally().add(seen, references.on_mainland)
    register = data / "names" / "hk-register.tsv"
    RegisterBrands(tally, read_trades(work)).count_into(tally, read_register(register, spare=False))
    builder = TableBuilder(references, tally)
    write_phrases(((key, builder.rows(key)) for key in builder.vocabulary()), model)
    spare = [Pair(*row, kind="register") for row in read_register(register, spare=True)]
    fit_composer(model, references, tally, corpus, spare)


def fit_composer(
    model: Path, references: References, tally: Tally, corpus: Sequence[Example], spare: list[Pair]
) -> None:
    """Each fold is composed from the counts of the others, so that the weights suit unseen names."""
    random.Random(0).shuffle(spare)
    folds: list[list[Example]] = [[] for _ in range(FOLDS)]
    for example in corpus:
        if not example.pair.from_register and not held_out(example.pair.chinese):
            folds[_fold_of(example)].append(example)
    phrases, builder, parser = PhraseTable(model), TableBuilder(references, tally), Parser(model)
    lessons = []
    for number, fold in enumerate(folds):
        without = Tally().add(fold, references.on_mainland, keep_all=True)
        tasks = parser.tasks(_balanced([example.pair for example in fold] + spare[number::FOLDS]))
        lessons.append((_FoldTable(phrases, builder, without), _bigrams(tally, without), tasks))

    weights = prior = _prior()
    candidates = Candidates()
    for step in ROUND_STEPS:
        owner = 0
        for table, bigrams, tasks in lessons:
            composer = Composer(table, ComposerModel(bigrams, weights), TRAINING_EFFORT)
            for at, (name, englishes) in enumerate(tasks):
                owner += 1
                if at % step == 0:
                    candidates.add(owner, composer.search(name, TRAINING_GUESSES)[1], englishes)
        weights = candidates.fit(weights, prior)

    fitted = ComposerModel(_bigrams(tally, Tally()), weights)
    unseen = [example.pair for example in corpus if held_out(example.pair.chinese) and not example.pair.from_register]
    fitted.calibration = _calibrate(
        Composer(phrases, fitted), parser.tasks(unseen + spare[MOST_TUNED["register"] :][:1000])
    )
    fitted.save(model / COMPOSER_FILE)


class _FoldTable(PhraseTable):
    def __init__(self, whole: PhraseTable, builder: TableBuilder, without: Tally) -> None:
        vars(self).update(vars(whole))
        self._builder, self._without = builder, without
        self._rows: dict[str, list[Row]] = {}

    def rows(self, key: str) -> list[Row]:
        if key not in self._rows:
            self._rows[key] = self._builder.rows(key, self._without)
        return self._rows[key]


class Parser:
    def __init__(self, model: Path | None) -> None:
        self._chunker, self._segmenter = Chunker(model), Segmenter(model)

    def tasks(self, pairs: Sequence[Pair]) -> list[Task]:
        englishes = defaultdict(list)
        for pair in pairs:
            englishes[pair.chinese].append(pair.english)
        chunked = zip(englishes, self._chunker.chunk_many(list(englishes)), strict=True)
        return [
            (Name(text, fold_key(text), chunks, self._segmenter.segment(text, chunks)), englishes[text])
            for text, chunks in chunked
        ]


def _fold_of(example: Example) -> int:
    """By place and brand, so that a renamed company doesn't teach its own brand."""
    brand_end = next((end for _, end, label in example.chunks if label == "NC"), len(example.key))
    return crc32(example.key[:brand_end].encode()) % FOLDS


def _balanced(pairs: Sequence[Pair]) -> list[Pair]:
    by_kind = defaultdict(list)
    for pair in pairs:
        by_kind[pair.kind].append(pair)
    by_kind["association"].sort(key=lambda pair: pair.chinese.endswith("有限公司"))
    return [pair for kind, some in by_kind.items() for pair in some[: MOST_TUNED.get(kind, len(some) * FOLDS) // FOLDS]]


def _bigrams(tally: Tally, without: Tally) -> dict[str, dict[str, int]]:
    """The register's single sightings are mostly noise, and most of the size."""
    return {
        group: {gram: count for gram, count in (counts - without.bigrams[group]).items() if count > (group == "hk")}
        for group, counts in tally.bigrams.items()
    }


def _prior() -> dict[str, float]:
    """A start that already composes sensibly, which is all that a small sample has."""
    weights = {
        "pinyin": -1.0,
        "cantonese": -3.0,
        "meaning": -3.0,
        "cantonese likelihood": 0.5,
        "meaning likelihood": 0.5,
    }
    weights |= {
        "unlisted by sound": -1.0,
        "phrase entry seen anywhere 0 size 3": 2.0,
        "phrase entry seen anywhere 0 size 2": 2.0,
        "twice  False": -3.0,
    }
    # The lists hold hardly any branches of companies, which are written "X Co., Ltd. Shanghai Branch".
    weights |= {"parent entry": 2.5, "parent first legal branch": 6.0, "parent first company branch": 6.0}
    for group in GROUPS:
        for kind in ("LC", "NC", "MC", "KC", "phrase"):
            weights |= {f"{group}:{kind} share": 0.3, f"{group}:{kind} own share": 0.6}
        weights |= {f"{group}:affinity own {kind}": 0.4 for kind in ("word", "link", "edge")}
    for style in GROUP_OF_STYLE:
        weights |= {f"{style}:plain": 2.0, f"{style}:and front": -2.0, f"{style}:and after": -1.0}
    return weights


def _calibrate(composer: Composer, tasks: Sequence[Task]) -> dict[str, float]:
    from sklearn.feature_extraction import DictVectorizer
    from sklearn.linear_model import LogisticRegression

    guesses = []
    for name, englishes in tasks:
        shares, difficulty = composer.guesses(name)
        guesses += [(difficulty | share_features(share), is_right(english, englishes)) for share, english in shares]
    if len(tasks) < 200 or len({right for _, right in guesses}) < 2:
        return {"share": 1.0}  # too few unseen names to fit on: at most one chance in two
    vectorizer = DictVectorizer(sparse=False)
    matrix = vectorizer.fit_transform([features for features, _ in guesses])
    fitted = LogisticRegression(fit_intercept=False, max_iter=500).fit(matrix, [right for _, right in guesses])
    return {
        name: round(float(weight), 4) for name, weight in zip(vectorizer.feature_names_, fitted.coef_[0], strict=True)
    }
