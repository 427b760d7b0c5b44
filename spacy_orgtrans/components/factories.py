"""The factories that spaCy finds through entry points. It imports this for every pipeline, so it must stay light."""

from collections.abc import Callable
from typing import Any

from spacy.language import Language

from ..errors import OrgtransError
from . import scorers  # noqa: F401  (registers them)
from .base import Component
from .pipes import ClueSelector, OrgChunker, OrgFinder, OrgSegmenter, WebAligner

_ON_ENTITIES = {"labels": ["ORG"], "model": None}
_CHUNK_WEIGHTS = {"org_chunks_f": 1.0, "org_chunks_p": 0.0, "org_chunks_r": 0.0, "org_chunks_per_type": None}


def _assigns(kind: type[Component]) -> list[str]:
    return ["doc.spans", *(f"span._.{attribute}" for attribute in kind.attributes)]


@Language.factory(
    "org_finder",
    default_config={"label": "ORG", "model": None, "scorer": {"@scorers": "spacy.ner_scorer.v1"}},
    assigns=["doc.ents", "token.ent_iob", "token.ent_type"],
    default_score_weights={"ents_f": 1.0, "ents_p": 0.0, "ents_r": 0.0, "ents_per_type": None},
)
def make_org_finder(nlp: Language, name: str, label: str, model: str | None, scorer: Callable | None) -> OrgFinder:
    if not label:
        raise OrgtransError('org_finder needs a label for its entities, such as "ORG".')
    return OrgFinder(name, scorer=scorer, files={"model": model}, label=label)


@Language.factory(
    "org_chunker",
    default_config={**_ON_ENTITIES, "scorer": {"@scorers": "orgtrans.chunk_scorer.v1"}},
    requires=["doc.ents"],
    assigns=_assigns(OrgChunker),
    default_score_weights=_CHUNK_WEIGHTS,
)
def make_org_chunker(
    nlp: Language, name: str, labels: list[str] | None, model: str | None, scorer: Callable | None
) -> OrgChunker:
    return OrgChunker(name, scorer=scorer, files={"model": model}, labels=labels)


@Language.factory(
    "org_segmenter",
    default_config={**_ON_ENTITIES, "segmenter": None},
    requires=["doc.ents"],
    assigns=_assigns(OrgSegmenter),
)
def make_org_segmenter(
    nlp: Language, name: str, labels: list[str] | None, model: str | None, segmenter: str | None
) -> OrgSegmenter:
    return OrgSegmenter(name, scorer=None, files={"model": model, "segmenter": segmenter}, labels=labels)


@Language.factory("clue_selector", default_config=_ON_ENTITIES, requires=["doc.ents"], assigns=_assigns(ClueSelector))
def make_clue_selector(nlp: Language, name: str, labels: list[str] | None, model: str | None) -> ClueSelector:
    return ClueSelector(name, scorer=None, files={"model": model}, labels=labels)


@Language.factory(
    "web_aligner",
    default_config={
        **_ON_ENTITIES,
        "pair": "zh-en",
        "index": None,
        "glossary": None,
        "sources": None,
        "min_confidence": 0.0,
        "n_best": 5,
        "ranking": "learned",
        "offline": False,
        "max_queries": None,
        "cache": True,
        "scorer": {"@scorers": "orgtrans.translation_scorer.v1"},
    },
    requires=["doc.ents"],
    assigns=_assigns(WebAligner),
    default_score_weights={
        "translation_acc": 1.0,
        "translation_n_best_acc": 0.0,
        "translation_answered": 0.0,
        "translation_count": None,
    },
)
def make_web_aligner(
    nlp: Language,
    name: str,
    labels: list[str] | None,
    model: str | None,
    pair: str,
    index: str | None,
    glossary: str | list[str] | None,
    sources: list[Any] | None,
    min_confidence: float,
    n_best: int,
    ranking: str,
    offline: bool,
    max_queries: int | None,
    cache: bool | str,
    scorer: Callable | None,
) -> WebAligner:
    from ..translator import Translator

    settings: dict[str, Any] = {
        "pair": pair,
        "min_confidence": min_confidence,
        "n_best": n_best,
        "ranking": ranking,
        "max_queries": max_queries,
        "cache": cache,
    }
    # Refuse bad settings now, above all a key, which spaCy would otherwise save with the config.
    Translator(sources=sources or [], offline=True, **settings)
    files = {"model": model, "index": index, "glossary": glossary}
    return WebAligner(name, scorer=scorer, files=files, labels=labels, sources=sources, offline=offline, **settings)
