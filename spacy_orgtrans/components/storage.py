"""What the components keep in `doc.user_data`: plain, versioned values under character offsets."""

from collections.abc import Sequence
from typing import Any

from spacy.tokens import Doc, Span, SpanGroup

from ..errors import OrgtransError
from ..records import Record

DATA_VERSION = 1
CHUNKS_KEY = "org_chunks"
_SLOT = "spacy_orgtrans"


def load(span: Span, field: str) -> Any:
    """The span's value for `field`, or None. Offsets in a value count from the span's first character."""
    return _values(span).get(field)


def store(span: Span, **fields: Any) -> None:
    """Set fields; None removes one."""
    values = {**_values(span), **fields, "version": [DATA_VERSION]}
    span.doc.user_data[_key(span)] = {field: value for field, value in values.items() if value is not None}


def store_record(span: Span, pair: str, record: Record) -> None:
    store(span, records={**(load(span, "records") or {}), pair: record})


def _key(span: Span) -> Any:
    # spaCy shifts the offsets in keys of this shape when it joins Docs or cuts one.
    return "._.", _SLOT, span.start_char, span.end_char


def _values(span: Span) -> dict[str, Any]:
    values = span.doc.user_data.get(_key(span))
    if values is None:
        return {}
    if values["version"][0] > DATA_VERSION:
        raise OrgtransError(
            f"This Doc holds organization data of version {values['version'][0]}, and this release reads version "
            f"{DATA_VERSION}. Upgrade spacy_orgtrans, or annotate the text again."
        )
    # DocBin gives every list back as a tuple, which the version, a list for that reason, reveals.
    if isinstance(values["version"], tuple):
        values = span.doc.user_data[_key(span)] = _with_lists(values)
    return values


def _with_lists(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_lists(item) for key, item in value.items()}
    return [_with_lists(item) for item in value] if isinstance(value, list | tuple) else value


def chunk_offsets(span: Span) -> list[tuple[int, int, str]]:
    """The span's stored chunks, counted from the start of its Doc."""
    return [(span.start_char + start, span.start_char + end, label) for start, end, label in load(span, "chunks") or ()]


def covering_span(doc: Doc, start: int, end: int, label: str) -> Span:
    """The tokens that hold these characters."""
    span = doc.char_span(start, end, label, alignment_mode="expand")
    if span is None:
        raise OrgtransError(f"The characters {start} to {end} are not in this Doc of {len(doc.text)} characters.")
    return span


def gather_chunks(doc: Doc) -> None:
    """Fill `doc.spans["org_chunks"]` from the entities' stored chunks."""
    doc.spans[CHUNKS_KEY] = _ChunkGroup(doc, [chunk for entity in doc.ents for chunk in chunk_offsets(entity)])


class _ChunkGroup(SpanGroup):
    """Follows merges and splits of tokens, which leave the spans of a plain group pointing at other tokens."""

    def __init__(self, doc: Doc, offsets: Sequence[tuple[int, int, str]]) -> None:
        super().__init__(doc, name=CHUNKS_KEY, spans=[covering_span(doc, *chunk) for chunk in offsets])
        self._offsets, self._tokens = offsets, len(doc)

    def _follow(self) -> None:
        # A group that its user has added to or pruned is theirs.
        if self._tokens != len(self.doc) and len(self) == len(self._offsets):
            self._tokens = len(self.doc)
            for number, chunk in enumerate(self._offsets):
                self[number] = covering_span(self.doc, *chunk)  # type: ignore[index]

    def __getitem__(self, number: int) -> Span:
        self._follow()
        return super().__getitem__(number)

    def to_bytes(self) -> bytes:
        self._follow()
        return super().to_bytes()
