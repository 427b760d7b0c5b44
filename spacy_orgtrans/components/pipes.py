"""The five components."""

import os
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from spacy.tokens import Doc, Span

from . import stages
from .base import Component
from .extensions import ENGLISH
from .storage import covering_span, gather_chunks, store_record

if TYPE_CHECKING:
    from ..mining.zh_en.direction import ChineseToEnglish
    from ..structure.finder import Finder
    from ..translator import Translator


class OrgFinder(Component):
    def _open(self) -> "Finder":
        from ..structure.finder import Finder

        return Finder(self._files.one("model"))

    @property
    def labels(self) -> tuple[str, ...]:
        return (self.cfg["label"],)

    def _annotate(self, docs: Sequence[Doc]) -> None:
        for doc, found in zip(docs, self._engine.find_many([doc.text for doc in docs]), strict=True):
            add_entities(doc, found, self.cfg["label"])


def add_entities(doc: Doc, offsets: Sequence[tuple[int, int]], label: str) -> None:
    """Mark the tokens at these sorted offsets, unless another component has claimed or blocked one of them."""
    added: list[Span] = []
    for start, end in offsets:
        span = covering_span(doc, start, end, label)
        if all(token.ent_iob_ in ("", "O") for token in span) and not (added and span.start < added[-1].end):
            added.append(span)
    doc.set_ents(added, default="unmodified" if doc.has_annotation("ENT_IOB") else "outside")


class _EntityComponent(Component):
    """Works on the entities that have one of its labels."""

    def _open(self) -> Any:
        from ..mining.zh_en.direction import ChineseToEnglish

        return ChineseToEnglish(self._files.one("model"))

    def _entities(self, doc: Doc) -> list[Span]:
        if not doc.has_annotation("ENT_IOB"):
            warnings.warn(
                f"{self.name} works on entities, and nothing before it in the pipeline sets any. "
                'Add an NER or a ruler, or nlp.add_pipe("org_finder", first=True).',
                stacklevel=2,
            )
        labels = self.cfg["labels"]
        return [entity for entity in doc.ents if labels is None or entity.label_ in labels]

    def _annotate(self, docs: Sequence[Doc]) -> None:
        self._fill([entity for doc in docs for entity in self._entities(doc)])
        for doc in docs:
            gather_chunks(doc)

    def _fill(self, entities: Sequence[Span]) -> None:
        raise NotImplementedError


class OrgChunker(_EntityComponent):
    attributes = ("org_chunks", "org_chunk_offsets")

    def _fill(self, entities: Sequence[Span]) -> None:
        stages.add_chunks(entities, self._engine)


class OrgSegmenter(_EntityComponent):
    attributes = (*OrgChunker.attributes, "org_words")

    def _open(self) -> "ChineseToEnglish":
        from ..mining.zh_en.direction import ChineseToEnglish

        return ChineseToEnglish(self._files.one("model"), segmenter=self._files.one("segmenter"))

    def _fill(self, entities: Sequence[Span]) -> None:
        stages.add_words(entities, self._engine)


class ClueSelector(_EntityComponent):
    attributes = (*OrgSegmenter.attributes, "org_query")

    def _fill(self, entities: Sequence[Span]) -> None:
        stages.add_clues(entities, self._engine)


class WebAligner(_EntityComponent):
    attributes = (*ClueSelector.attributes, "english", "org_translation", "org_translations")

    def __init__(self, name: str, **settings: Any) -> None:
        super().__init__(name, **settings)
        self._run = os.urandom(16).hex()

    def _open(self) -> "Translator":
        from ..translator import Translator

        files = self._files
        settings = {key: value for key, value in self.cfg.items() if key != "labels"}
        translator = Translator(
            model=files.one("model"), index=files.one("index"), glossary=files.all("glossary"), **settings
        )
        # Each worker opens its own Translator, and `max_queries` is for them all.
        translator._network._run = self._run
        return translator

    def _annotate(self, docs: Sequence[Doc]) -> None:
        from ..mentions import translate_mentions

        translator, pair = self._engine, self.cfg["pair"]
        by_doc = [self._entities(doc) for doc in docs]
        if pair == ENGLISH:
            stages.add_clues([entity for entities in by_doc for entity in entities], translator._direction)
        for doc, entities in zip(docs, by_doc, strict=True):
            names = None
            if pair == ENGLISH:
                names = list(map(stages.stored_name, entities))
                gather_chunks(doc)
            spans = [(entity.start_char, entity.end_char) for entity in entities]
            for entity, record in zip(entities, translate_mentions(translator, doc.text, spans, names), strict=True):
                store_record(entity, pair, record)
