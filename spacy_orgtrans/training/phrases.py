"""Learns the English-to-Chinese model: words' renderings from titles, and the ranker's weights from gold phrases."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from ..lexicon.cedict import entries
from ..lexicon.phrases import PhraseTable
from ..lexicon.stored import write_part
from ..lexicon.terms import TERMS_FORMAT, Terms
from ..mining.choice import best_few
from ..mining.corpus import Corpus, IndexCounts
from ..mining.en_zh import PART, SAMPLE, SHORTLIST, TERMS_FILE, WEIGHTS_FILE, WEIGHTS_FORMAT
from ..mining.phrase_candidates import gather, phrase_words
from ..mining.phrase_features import NO_CONTEXT, describe, similarity, usage
from ..modeldir import model_path
from ..sources.base import Found, Query
from ..sources.index import LocalIndex
from ..text.fold import fold_key
from .choice_learner import Question, learn_weights
from .data import jsonl_files, read_tsv
from .evaluation.indexes import index_of
from .evaluation.measure import Gold, read_gold
from .terms import compounds, learn_terms

PENALTY = 1.0
# Gold phrases all occur in the pages, and users' phrases may not: so each is also shown without its context.
NO_CONTEXT_WEIGHT = 0.2
MAX_WITHOUT_INDEX = 400
MIN_PROBABILITY = 0.2
MIN_TITLES = 1000  # fewer would learn nothing that the dictionary and the shipped model don't know


def train(data: Path, model: Path) -> None:
    train_terms(data, model)
    gold, pages = read_gold(data / "phrases" / "train.tsv"), phrase_pages(data)
    if not (gold and pages):
        return
    terms = Terms.load(model_path(model, f"{PART}/{TERMS_FILE}"))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as work:
        train_weights(gold, terms, LocalIndex(index_of(pages, Path(work))), model)


def phrase_pages(data: Path) -> list[Path]:
    return jsonl_files(data / "phrases") + jsonl_files(data / "pages")


def train_terms(data: Path, model: Path) -> None:
    pairs = [(row["zh"], row["en"]) for row in read_tsv(data / "names" / "titles.tsv")]
    if len(pairs) < MIN_TITLES:
        return
    pairs += [(entry.simplified, sense) for entry in entries() for sense in entry.senses]
    pairs += [
        (key, english)
        for key, translations in PhraseTable(model).items()
        for english, probability in translations
        if probability >= MIN_PROBABILITY
    ]
    # A quarter of the gold phrases are titles too. Learning from those would flatter the weights and the figures.
    gold = {tuple(phrase_words(row.name)) for path in (data / "phrases").glob("*.tsv") for row in read_gold(path)}
    counts = learn_terms([compound for compound in compounds(pairs) if compound[0] not in gold])
    write_part(model / PART / TERMS_FILE, TERMS_FORMAT, {"counts": counts})


def train_weights(gold: Sequence[Gold], terms: Terms, index: LocalIndex, model: Path) -> None:
    counts = IndexCounts(index)
    few = gold[:: 1 + len(gold) // MAX_WITHOUT_INDEX]
    weights = {
        "with index": _fit([(row, True) for row in gold], terms, index, counts),
        "without index": _fit([(row, searched) for row in few for searched in (True, False)], terms, index, None),
    }
    write_part(model / PART / WEIGHTS_FILE, WEIGHTS_FORMAT, weights)


def phrase_corpus(phrase: str, index: LocalIndex, counts: IndexCounts | None) -> Corpus:
    """With `counts` unset, the index stands in for a search engine: only its hits are seen."""
    return Corpus(counts, [Found(hit, index.name, index.stage) for hit in index.search(Query(phrase))])


def _fit(
    cases: Sequence[tuple[Gold, bool]], terms: Terms, index: LocalIndex, counts: IndexCounts | None
) -> dict[str, dict[str, float]]:
    """Each case is a phrase, and whether it is searched for."""

    def corpus_of(row: Gold, searched: bool) -> Corpus:
        return phrase_corpus(row.name, index, counts) if searched else Corpus(counts, ())

    gathered, first = [], []
    for row, searched in cases:
        corpus = corpus_of(row, searched)
        candidates = gather(row.name, terms, corpus)
        right = [candidate.key in map(fold_key, row.references) for candidate in candidates]
        gathered.append(candidates)
        first.append(Question(describe(phrase_words(row.name), candidates, corpus), right))
    shortlisting = learn_weights(first, PENALTY)
    final = []
    for (row, searched), candidates, question in zip(cases, gathered, first, strict=True):
        corpus, best = corpus_of(row, searched), best_few(shortlisting, question.candidates, SHORTLIST)
        samples = [corpus.sample(candidates[at].key, SAMPLE) for at in best]
        own = [
            question.candidates[at] | usage(candidates[at].key, sample, corpus)
            for at, sample in zip(best, samples, strict=True)
        ]
        contexts = similarity(row.name, [candidates[at] for at in best], samples, corpus)
        right = [question.right[at] for at in best]
        final.append(Question([features | context for features, context in zip(own, contexts, strict=True)], right))
        final.append(Question([features | NO_CONTEXT for features in own], right, NO_CONTEXT_WEIGHT))
    return {"shortlist": shortlisting, "final": learn_weights(final, PENALTY)}
