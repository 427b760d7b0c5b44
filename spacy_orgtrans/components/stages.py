"""The steps of taking an entity's name apart. Each keeps what is already stored and fills in what is missing."""

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

from spacy.tokens import Span

from ..records import Chunk, Name, Word
from ..text.fold import fold_key
from .storage import load, store

if TYPE_CHECKING:
    from ..mining.zh_en.direction import ChineseToEnglish


def add_chunks(entities: Sequence[Span], parts: "ChineseToEnglish") -> None:
    from ..mining.lookup import MAX_NAME_LENGTH

    missing = [(entity, entity.text) for entity in entities if load(entity, "chunks") is None]
    texts = list({text: None for _, text in missing if len(text) <= MAX_NAME_LENGTH and parts.accepts(text)})
    chunked = dict(zip(texts, parts.chunker.chunk_many(texts), strict=True)) if texts else {}
    for entity, text in missing:
        store(entity, chunks=[list(chunk) for chunk in chunked.get(text, ())], words=None, clues=None)


def add_words(entities: Sequence[Span], parts: "ChineseToEnglish") -> None:
    @cache
    def segment(text: str, chunks: tuple[Chunk, ...]) -> list[Word]:
        return parts.segmenter.segment(text, list(chunks)) if chunks else []

    add_chunks(entities, parts)
    for entity in entities:
        if load(entity, "words") is None:
            words = segment(entity.text, tuple(_chunks(entity)))
            store(entity, words=[[word.start, word.end] for word in words], clues=None)


def add_clues(entities: Sequence[Span], parts: "ChineseToEnglish") -> None:
    add_words(entities, parts)
    chosen: dict[tuple[str, tuple[Word, ...]], tuple[str, ...]] = {}
    for entity in entities:
        if load(entity, "clues") is None and (name := stored_name(entity)).words:
            key = name.text, tuple(name.words)
            if key not in chosen:
                chosen[key] = parts.clue_selector.select(name)
            store(entity, clues=list(chosen[key]))


def stored_name(entity: Span) -> Name:
    text, chunks, clues = entity.text, _chunks(entity), load(entity, "clues")
    words = [
        Word(fold_key(text[start:end]), start, end, next((c.label for c in chunks if c.start <= start < c.end), "MC"))
        for start, end in load(entity, "words") or ()
    ]
    return Name(text, fold_key(text), chunks, words, None if clues is None else tuple(clues))


def _chunks(entity: Span) -> list[Chunk]:
    return [Chunk(*chunk) for chunk in load(entity, "chunks") or ()]
