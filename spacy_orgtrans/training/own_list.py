"""Training on a user's two-column list: the shipped lexicon, extended with their words and tuned to their style."""

import sys
from bisect import bisect_left
from collections.abc import Sequence
from pathlib import Path

from ..errors import OrgtransError
from ..lexicon.composer import Composer
from ..lexicon.phrases import GROUPS, PhraseTable, Row, write_phrases
from ..lexicon.scoring import COMPOSER_FILE, ComposerModel
from ..modeldir import model_path
from ..records import Chunk, Name
from ..sources.glossary.lists import read_pairs
from ..text.fold import has_han, key_offsets
from .lexicon import TRAINING_EFFORT, TRAINING_GUESSES, Parser
from .names.aligner import Aligner
from .names.corpus import Example, read_corpus, write_corpus
from .names.pairs import Pair, english_tokens, plain
from .names.references import References
from .names.table import TableBuilder
from .names.tally import Tally
from .names.tuning import Candidates

# One sighting in the user's list counts as this share of all that we have seen of the word.
SAY = 0.5
ROUNDS = 2


def prepare(pairs_file: Path, work: Path) -> None:
    entries = read_pairs(pairs_file, on_problem=lambda problem: print(problem, file=sys.stderr))
    pairs = [Pair(entry.name, entry.translation) for entry in entries if has_han(entry.name)]
    if not pairs:
        raise OrgtransError(f"{pairs_file} holds no pairs. It needs a column of Chinese names and one of English.")
    known = ((key, english) for key, translations in PhraseTable().items() for english, _ in translations)
    aligner = Aligner(References(None), known)
    aligner.fit(pairs)
    tasks = Parser(None).tasks(pairs)
    write_corpus([_example(name, english, aligner) for name, englishes in tasks for english in englishes], set(), work)


def train(model: Path, work: Path) -> None:
    corpus, shipped, references = list(read_corpus(work)), PhraseTable(), References(None)
    tally, tasks = Tally().add(corpus, shipped.on_mainland), Parser(None).tasks([example.pair for example in corpus])
    learned = TableBuilder(references, tally)
    keys = sorted({*shipped, *tally.phrases})
    write_phrases(((key, _extended(shipped.rows(key), learned.counted(key))) for key in keys), model)

    composer_model = ComposerModel.load(model_path(None, COMPOSER_FILE))
    prior, phrases, candidates = composer_model.weights, PhraseTable(model), Candidates()
    for _ in range(ROUNDS):
        composer = Composer(phrases, composer_model, TRAINING_EFFORT)
        for owner, (name, englishes) in enumerate(tasks):
            candidates.add(owner, composer.search(name, TRAINING_GUESSES)[1], englishes)
        composer_model.weights = candidates.fit(composer_model.weights, prior)
    composer_model.save(model / COMPOSER_FILE)


def _example(name: Name, english: str, aligner: Aligner) -> Example:
    """Chunks and words come from the shipped chunker: a short list is too little to derive them from."""
    offsets, tokens = key_offsets(name.text), english_tokens(english)
    words = [Chunk(bisect_left(offsets, word.start), bisect_left(offsets, word.end), word.label) for word in name.words]
    return Example(Pair(name.text, english), name.key, tokens, aligner.align(name.key, tokens), words, words)


def _extended(shipped: list[Row], learned: Sequence[Row]) -> list[Row]:
    if not learned:
        return shipped
    rows = {(row.use, plain(row.english)): row for row in shipped}
    for row in learned:
        known = rows.get((row.use, plain(row.english)), row._replace(counts=()))
        counts = list(known.counts or [0] * len(GROUPS))
        for group, count in enumerate(row.counts):
            seen = sum(other.counts[group] for other in shipped if other.use == row.use and other.counts)
            counts[group] += round(count * max(3, SAY * seen))
        rows[row.use, plain(row.english)] = known._replace(counts=counts)
    return list(rows.values())
