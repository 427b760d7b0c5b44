"""Learns the English-to-Chinese model: words' renderings from titles, and the ranker's weights from gold phrases."""

import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from ..lexicon.cedict import entries
from ..lexicon.phrases import PhraseTable
from ..lexicon.stored import write_part
from ..lexicon.terms import TERMS_FORMAT, Terms
from ..mining.choice import best_few
from ..mining.en_zh.candidates import gather, phrase_words
from ..mining.en_zh.corpus import Corpus, IndexCounts
from ..mining.en_zh.direction import PART, SAMPLE, SHORTLIST, TERMS_FILE, WEIGHTS_FILE, WEIGHTS_FORMAT
from ..mining.en_zh.features import NO_CONTEXT, describe, similarity, usage
from ..modeldir import model_path
from ..sources.base import Found, Hit, Query, Stage
from ..sources.index import LocalIndex
from ..sources.passages import folded_text
from ..text.fold import fold_key
from .choice_learner import Question, learn_weights
from .data import jsonl_files, read_tsv
from .evaluation.indexes import index_of
from .evaluation.measure import Gold, read_gold
from .terms import compounds, learn_terms

PENALTY = 1.0
# Gold phrases all occur in the pages, and users' phrases may not: so each is also shown without its context.
NO_CONTEXT_WEIGHT = 0.2
MAX_VARIED = 300  # phrases that are also shown in brackets, and as a search engine alone would show them
MIN_PROBABILITY = 0.2
MIN_TITLES = 1000  # fewer would learn nothing that the dictionary and the shipped model don't know

Search = Callable[[Gold], list[Found]]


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
    few = gold[:: 1 + len(gold) // MAX_VARIED]

    def searched(row: Gold) -> list[Found]:
        return phrase_hits(row.name, index)

    def glossed(row: Gold) -> list[Found]:
        return _with_gloss(row, index) + searched(row)[:2]

    def unsearched(row: Gold) -> list[Found]:
        return []

    with_index = [(row, searched) for row in gold] + [(row, glossed) for row in few]
    without_index = [(row, search) for row in few for search in (searched, glossed, unsearched)]
    weights = {"with index": _fit(with_index, terms, counts), "without index": _fit(without_index, terms, None)}
    write_part(model / PART / WEIGHTS_FILE, WEIGHTS_FORMAT, weights)


def phrase_hits(phrase: str, index: LocalIndex) -> list[Found]:
    return [Found(hit, index.name, index.stage) for hit in index.search(Query(phrase))]


def _with_gloss(row: Gold, index: LocalIndex) -> list[Found]:
    """A real sentence that holds a reference, with the phrase put in brackets after it.

    The web has many such brackets and the data has few, too few to learn from where the Chinese begins.
    """
    for reference in row.references:
        for hit in index.sample(reference, 1):
            for start, end in folded_text(hit.text).find(fold_key(reference)):
                text = f"{hit.text[max(0, start - 60) : end]}（{row.name}）{hit.text[end : end + 60]}"
                return [Found(Hit(text), "gloss", Stage.SEARCH)]
    return []


def _fit(cases: Sequence[tuple[Gold, Search]], terms: Terms, counts: IndexCounts | None) -> dict[str, dict[str, float]]:
    """Each phrase is searched for twice, since all the hits together would fill the memory."""
    gathered, first = [], []
    for row, search in cases:
        corpus = Corpus(counts, search(row))
        candidates = gather(row.name, terms, corpus)
        right = [candidate.key in map(fold_key, row.references) for candidate in candidates]
        gathered.append(candidates)
        first.append(Question(describe(phrase_words(row.name), candidates, corpus), right))
    shortlisting = learn_weights(first, PENALTY)
    final = []
    for (row, search), candidates, question in zip(cases, gathered, first, strict=True):
        corpus, best = Corpus(counts, search(row)), best_few(shortlisting, question.candidates, SHORTLIST)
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
