"""English to Chinese, beside Cao and Li's own methods and baselines."""

import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from ...lexicon.terms import dictionary
from ...mining.en_zh.candidates import brackets, phrase_words
from ...mining.en_zh.context import Context, bridge, chinese_context, english_context, naive_bayes, tf_idf
from ...mining.en_zh.corpus import Corpus, IndexCounts
from ...mining.en_zh.direction import SAMPLE, SHORTLIST
from ...sources.index import LocalIndex
from ...text.fold import fold_key
from ...translator import Translator
from ..phrases import phrase_hits, phrase_pages
from .indexes import index_of
from .measure import Gold, markdown_table, read_gold, score
from .rankings import score_rankings

TARGET, TARGET_SPEED = 0.63, 10

Scores = dict[str, dict[str, float]]


def measure(gold: Sequence[Gold], model: Path | None, index: Path) -> tuple[Scores, float]:
    """The scores, and phrases a second of CPU time, loading included."""
    started = time.process_time()
    translator = Translator(pair="en-zh", model=model, index=index, sources=[])
    scores = score(gold, translator.translate_many(row.name for row in gold))
    return scores, len(gold) / (time.process_time() - started)


def section(data: Path, model: Path | None, work: Path) -> str:
    gold, pages = read_gold(data / "phrases" / "dev.tsv"), phrase_pages(data)
    if not (gold and pages):
        return ""
    index = index_of(pages, work)
    ours, speed = measure(gold, model, index)
    tracks = [track for track in ("reachable", "other", "all") if track in ours]
    rows = [
        [method, *(scores[track][column] for track in tracks for column in ("name", "top3")), scores["all"]["answered"]]
        for method, scores in {"**en-zh**": ours, **baselines(gold, LocalIndex(index))}.items()
    ]
    header = ["Method", *(f"{track} {column}" for track in tracks for column in ("top-1", "top-3")), "Coverage"]
    return (
        f"## English to Chinese\n\nThe {len(gold)} phrases of `phrases/dev.tsv`, with an index of `phrases/` and "
        "`pages/`. On the track `reachable` a reference is two CC-CEDICT translations joined. The rows below the first "
        f"are Cao and Li's methods, on the {SHORTLIST} commonest of such joins. Coverage is the share of phrases with "
        "an answer. Only a listed reference counts as right; the paper's 0.63 was judged by people who accepted any "
        "good translation. The gold phrases are left out of the titles that renderings are learned from.\n\n"
        + markdown_table(header, rows)
        + f"\nTargets: top-1 {TARGET} on `reachable`, at {TARGET_SPEED} phrases a second. Measured: {speed:.1f} a "
        f"second on one core. {ours['all']['sure']:.1%} of the answers have confidence 0.9 or more, and "
        f"{ours['all']['sure_right']:.1%} of those are right.\n"
    )


def baselines(gold: Sequence[Gold], index: LocalIndex) -> dict[str, Scores]:
    counts, rankings = IndexCounts(index), defaultdict(list)
    for row in gold:
        for method, ranking in paper_rankings(row.name, Corpus(counts, phrase_hits(row.name, index))).items():
            rankings[method].append(ranking)
    return {method: score_rankings(gold, ranked) for method, ranked in rankings.items()}


def paper_rankings(phrase: str, corpus: Corpus) -> dict[str, list[str]]:
    words = phrase_words(phrase)
    joins = dict.fromkeys(map("".join, product(*(dictionary().by_sense.get(word, ()) for word in words))))
    keys = sorted(filter(corpus.count, joins), key=lambda key: -corpus.count(key))[:SHORTLIST]
    source = english_context(phrase, (each.hit.text for each in corpus.found))
    targets = [chinese_context(key, (each.hit.text for each in corpus.sample(key, SAMPLE))) for key in keys]
    priors = list(map(corpus.count, keys))
    rankings = {"prior alone": keys}
    for name, carry in (("EM", bridge().carry), ("most frequent translation", partial(_commonest, corpus))):
        bayes = naive_bayes(source, targets, priors, carry) if keys else np.zeros(0)
        cosines = tf_idf(source, targets, corpus.idf, carry) if keys else np.zeros(0)
        for method, scores in (("naive Bayes ensemble", bayes), ("TF-IDF", cosines)):
            rankings[f"{name}, {method}"] = [keys[at] for at in np.argsort(-scores, kind="stable")]
    glosses = Counter(fold_key(at.hit.text[slice(*span)]) for at, _, span in brackets(phrase, len(words), corpus.found))
    back_off = sorted(glosses, key=lambda key: (-glosses[key], abs(len(key) - 2 * len(words))))[:1]
    rankings["back-off, then EM, naive Bayes ensemble"] = back_off + rankings["EM, naive Bayes ensemble"]
    return rankings


def _commonest(corpus: Corpus, context: Context, window: int) -> tuple[np.ndarray, np.ndarray]:
    """In place of EM: each English word's whole count goes to its translation with the most pages."""
    counts, columns, links = bridge().links_of(context, window)
    if not len(columns):
        return columns, counts
    pages = np.array([corpus.count(bridge().words[column]) + 1 for column in columns.tolist()])
    return columns, np.bincount(links.multiply(pages).argmax(axis=1), counts, len(columns))
