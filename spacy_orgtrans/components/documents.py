"""A Doc from records made without spaCy."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

from spacy.language import Language
from spacy.tokens import Doc

from ..records import Record
from .extensions import ENGLISH, locate_words
from .pipes import add_entities
from .storage import covering_span, gather_chunks, store, store_record


def make_doc(nlp: Language, text: str, entities: Sequence[Mapping[str, Any]], pair: str = ENGLISH) -> Doc:
    """`entities` are records with "start" and "end", and `nlp` tokenizes by character. The text may be any length."""
    doc = nlp.tokenizer(text)
    add_entities(doc, [(entity["start"], entity["end"]) for entity in entities], "ORG")
    for entity in entities:
        span = covering_span(doc, entity["start"], entity["end"], "ORG")
        record = {key: value for key, value in entity.items() if key not in ("start", "end")}
        store(span, chunks=[[chunk["start"], chunk["end"], chunk["label"]] for chunk in record["chunks"]])
        store(span, words=locate_words(span.text, record["words"]))
        store_record(span, pair, cast(Record, record))
    gather_chunks(doc)
    return doc
