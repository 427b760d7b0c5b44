"""Scores for `nlp.evaluate`. Each is None when the reference Docs have nothing to compare with."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import fmean
from typing import Any

from spacy.scorer import PRFScore
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry

from ..text.english import name_key
from .base import Scorer
from .extensions import ENGLISH
from .storage import CHUNKS_KEY, chunk_offsets, load


def score_chunks(examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
    """A chunk is right when its label and both its character offsets are."""
    total, by_label = PRFScore(), defaultdict[str, PRFScore](PRFScore)
    for example in examples:
        if not (gold := _chunks(example.reference)):
            continue
        # A name that the reference marks but doesn't chunk is not judged.
        open_names = {
            (entity.start_char, entity.end_char)
            for entity in example.reference.ents
            if not any(entity.start_char <= start < entity.end_char for start, _, _ in gold)
        }
        found = {
            chunk
            for entity in example.predicted.ents
            if (entity.start_char, entity.end_char) not in open_names
            for chunk in chunk_offsets(entity)
        }
        total.score_set(found, gold)
        for label in {chunk[2] for chunk in found | gold}:
            by_label[label].score_set({c for c in found if c[2] == label}, {c for c in gold if c[2] == label})
    if not by_label:
        return dict.fromkeys(f"{CHUNKS_KEY}_{measure}" for measure in ("p", "r", "f", "per_type"))
    scores = {**total.to_dict(), "per_type": {label: score.to_dict() for label, score in sorted(by_label.items())}}
    return {f"{CHUNKS_KEY}_{measure}": value for measure, value in scores.items()}


def _chunks(doc: Doc) -> set[tuple[int, int, str]]:
    stored = {chunk for entity in doc.ents for chunk in chunk_offsets(entity)}
    return stored or {(span.start_char, span.end_char, span.label_) for span in doc.spans.get(CHUNKS_KEY, ())}


def score_translations(examples: Iterable[Example], *, pair: str = ENGLISH, **settings: Any) -> dict[str, Any]:
    """Over the reference entities that have a translation. One that the pipeline didn't find counts as wrong."""
    examples = list(examples)
    marks = []
    for example in examples:
        found = _records(example.predicted, pair)
        for offsets, gold in _records(example.reference, pair).items():
            if gold.get("translation"):
                wanted, record = name_key(gold["translation"]), found.get(offsets, {})
                best = record.get("translation")
                listed = [name_key(candidate["translation"]) for candidate in record.get("candidates", ())]
                marks.append((bool(best) and name_key(best) == wanted, wanted in listed, bool(best)))
    prefix = "translation" if pair == ENGLISH else f"translation_{pair.replace('-', '_')}"
    scores: dict[str, Any] = {
        f"{prefix}_{measure}": fmean(mark[column] for mark in marks) if marks else None
        for column, measure in enumerate(("acc", "n_best_acc", "answered"))
    }
    return {**scores, f"{prefix}_count": len(marks), **(score_chunks(examples) if pair == ENGLISH else {})}


def _records(doc: Doc, pair: str) -> dict[tuple[int, int], Any]:
    return {(entity.start_char, entity.end_char): (load(entity, "records") or {}).get(pair, {}) for entity in doc.ents}


@registry.scorers("orgtrans.chunk_scorer.v1")
def make_chunk_scorer() -> Scorer:
    return score_chunks


@registry.scorers("orgtrans.translation_scorer.v1")
def make_translation_scorer() -> Scorer:
    return score_translations
