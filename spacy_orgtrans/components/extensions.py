"""The attributes under `span._`: views of what is stored, which users may also set."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from spacy.tokens import Span

from ..errors import OrgtransError
from ..records import ChunkRecord, Record
from ..text.fold import fold_key, key_offsets
from .storage import chunk_offsets, covering_span, gather_chunks, load, store

ENGLISH = "zh-en"
_LABELS = ("LC", "NC", "MC", "KC")


def _get_chunk_offsets(span: Span) -> list[ChunkRecord] | None:
    chunks, text = load(span, "chunks"), span.text
    if chunks is None:
        return None
    return [{"text": text[start:end], "start": start, "end": end, "label": label} for start, end, label in chunks]


def _set_chunk_offsets(span: Span, chunks: Iterable[Mapping[str, Any]] | None) -> None:
    try:
        found = None if chunks is None else sorted([int(c["start"]), int(c["end"]), c["label"]] for c in chunks)
    except (KeyError, TypeError, ValueError):
        raise OrgtransError('Give org_chunk_offsets a list like [{"start": 0, "end": 2, "label": "LC"}].') from None
    done = 0
    for start, end, label in found or ():
        if not done <= start < end <= span.end_char - span.start_char or label not in _LABELS:
            raise OrgtransError(
                f"The chunk {start}:{end}:{label} doesn't fit {span.text!r}. Chunks lie inside the name, count from "
                f"its first character, don't overlap, and have one of the labels {', '.join(_LABELS)}."
            )
        done = end
    # Words and query were made from the old chunks.
    store(span, chunks=found, words=None, clues=None)
    gather_chunks(span.doc)


def _get_chunks(span: Span) -> list[Span] | None:
    if load(span, "chunks") is None:
        return None
    return [covering_span(span.doc, *chunk) for chunk in chunk_offsets(span)]


def _set_chunks(span: Span, chunks: Iterable[Span] | None) -> None:
    if chunks is None:
        return _set_chunk_offsets(span, None)
    chunks, origin = list(chunks), span.start_char
    if not all(isinstance(chunk, Span) for chunk in chunks):
        raise OrgtransError("Give org_chunks a list of labelled Spans, or set org_chunk_offsets.")
    _set_chunk_offsets(
        span, ({"start": c.start_char - origin, "end": c.end_char - origin, "label": c.label_} for c in chunks)
    )


def _get_words(span: Span) -> list[str] | None:
    words, text = load(span, "words"), span.text
    return None if words is None else [text[start:end] for start, end in words]


def _set_words(span: Span, words: Sequence[str] | None) -> None:
    store(span, words=None if words is None else locate_words(span.text, words), clues=None)


def locate_words(name: str, words: Sequence[str]) -> list[list[int]]:
    if isinstance(words, str) or not all(isinstance(word, str) for word in words):
        raise OrgtransError("Give org_words a list of strings.")
    key, offsets, found, done = fold_key(name), key_offsets(name), [], 0
    for word in map(fold_key, words):
        start = key.find(word, done)
        if start < 0 or not word:
            raise OrgtransError(f"{word!r} is not the next word of {name!r}. Give the name's words, in order.")
        done = start + len(word)
        found.append([offsets[start], offsets[done - 1] + 1])
    return found


def _get_query(span: Span) -> str | None:
    from ..sources.base import Query

    clues = load(span, "clues")
    return None if clues is None else str(Query(span.text, tuple(clues)))


def _set_query(span: Span, query: str | None) -> None:
    quoted = f'"{span.text}"'
    if query is not None and not (isinstance(query, str) and query.startswith(quoted)):
        raise OrgtransError(f"org_query is the quoted name and then its clues, such as '{quoted} asset management'.")
    store(span, clues=None if query is None else query.removeprefix(quoted).split())


def _get_translations(span: Span) -> dict[str, Record]:
    return load(span, "records") or {}


def _set_translations(span: Span, records: Mapping[str, Record] | None) -> None:
    if not isinstance(records or {}, Mapping) or not all(isinstance(r, dict) for r in (records or {}).values()):
        raise OrgtransError('A record is a dict, and org_translations is like {"zh-en": {"translation": ...}}.')
    store(span, records=dict(records) if records else None)


def _get_translation(span: Span) -> Record | None:
    records = _get_translations(span)
    return records.get(ENGLISH) or next(iter(records.values()), None)


def _set_translation(span: Span, record: Record | None) -> None:
    others = {pair: other for pair, other in _get_translations(span).items() if pair != ENGLISH}
    _set_translations(span, others if record is None else {ENGLISH: record, **others})


def _get_english(span: Span) -> str | None:
    record = _get_translations(span).get(ENGLISH)
    return record.get("translation") if record else None


def _set_english(span: Span, english: str | None) -> None:
    """The user's own word, like an entry of their glossary."""
    from ..mining.inquiry import Outcome
    from ..mining.record import make_record
    from ..records import Answer, Name

    if english is None:
        return _set_translation(span, None)
    if not isinstance(english, str):
        raise OrgtransError(f"english must be a string or None, not {type(english).__name__}.")
    record = make_record(Name(span.text, ""), Outcome([Answer(english, 1.0, "glossary")]), 0.0, 1)
    record.update({"chunks": _get_chunk_offsets(span) or [], "words": _get_words(span) or []})
    _set_translation(span, record)


EXTENSIONS: dict[str, tuple[Any, Any]] = {
    "english": (_get_english, _set_english),
    "org_translation": (_get_translation, _set_translation),
    "org_translations": (_get_translations, _set_translations),
    "org_chunks": (_get_chunks, _set_chunks),
    "org_chunk_offsets": (_get_chunk_offsets, _set_chunk_offsets),
    "org_words": (_get_words, _set_words),
    "org_query": (_get_query, _set_query),
}


def register_extensions() -> None:
    """Take the names that are free."""
    for name, (getter, setter) in EXTENSIONS.items():
        if not Span.has_extension(name):
            Span.set_extension(name, getter=getter, setter=setter)


def warn_if_taken(names: Iterable[str]) -> None:
    for name in names:
        if Span.get_extension(name)[2] is not EXTENSIONS[name][0]:
            other = "org_translation" if name == "org_translations" else "org_translations"
            warnings.warn(
                f"Span._.{name} belongs to other code, so spacy_orgtrans leaves it alone. "
                f"Read the results from Span._.{other}, or rename that attribute.",
                stacklevel=2,
            )
