"""Where organizations are named in running text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from ..modeldir import model_path
from ..text.fold import has_han
from .crf import Crf
from .finder_bounds import Spans, merge_spans, tidy_spans
from .finder_features import FULL_LINE, Features, Piece, Sheet
from .scanner import Scanner
from .short_forms import find_definitions

PART = "finder"
CRF_FILE = "finder.crfsuite"
BIAS = 0.04  # toward names; chosen on held-out training sentences
_MAX_PIECE = 200
_BATCH_CHARS = 40_000
_SENTENCE = re.compile(r"[^。！？]+[。！？]*")
# Where to cut an overlong sentence, best first: none of these lies inside a name but the last.
_CUTS = [re.compile(f"(?s).{{20,}}{end}") for end in ("[；;，]", r"(?:[、：:,]|\n\s*\n)", r"[司\d%A-Za-z.]\s", r"\s")]
_NAME = re.compile("BI*E")


class Finder:
    def __init__(self, model: str | Path | None = None) -> None:
        folder = model_path(model, PART)
        self._crf = Crf(folder / CRF_FILE)
        self._features = Features.load(folder)
        self._letters = np.frombuffer("".join(self._crf.tags).encode(), np.uint8)
        self._in_name = np.array([tag in "BIE" for tag in self._crf.tags], np.float32)

    def find_many(self, texts: Sequence[str]) -> list[Spans]:
        """For each text, the sorted, disjoint (start, end) of its organizations."""
        found: list[Spans] = [[] for _ in texts]
        located = ((number, *cut) for number, text in enumerate(texts) for cut in cut_pieces(text))
        for batch in _batches(located):
            pieces = [piece for _, _, piece in batch]
            for (number, offset, _), spans in zip(batch, self.tag(pieces, [BIAS])[0], strict=True):
                found[number] += [(offset + start, offset + end) for start, end in spans]
        return [_with_short_forms(text, spans) for text, spans in zip(texts, found, strict=True)]

    def tag(self, pieces: Sequence[Piece], biases: Iterable[float]) -> list[list[Spans]]:
        """The spans in each piece, once for each bias toward names."""
        sheet = Sheet(pieces)
        emissions = self._crf.emissions(self._features.keys(sheet))
        readings = (self._spans(sheet, emissions + bias * self._in_name) for bias in biases)
        return [list(map(tidy_spans, (piece.text for piece in pieces), reading)) for reading in readings]

    def _spans(self, sheet: Sheet, emissions: np.ndarray) -> list[Spans]:
        letters = self._letters[self._crf.decode(emissions, sheet.batch.lengths)]
        spans: list[Spans] = [[] for _ in sheet.batch.lengths]
        for match in _NAME.finditer(letters.tobytes().decode()):
            first, last = match.start(), match.end() - 1
            if sheet.piece_of[first] == sheet.piece_of[last]:
                spans[sheet.piece_of[first]].append((int(sheet.offsets[first]), int(sheet.offsets[last]) + 1))
        return spans


def cut_pieces(text: str) -> Iterator[tuple[int, Piece]]:
    """The Chinese sentences of a text with their offsets, cut short enough to be decoded in step."""
    for sentence in _SENTENCE.finditer(text):
        start, last = sentence.span()
        while start < last:
            end = min(start + _MAX_PIECE, last)
            if end < last:
                end = next((cut.end() for pattern in _CUTS if (cut := pattern.match(text, start, end))), end)
            if has_han(text[start:end]):
                line = text[max(start - FULL_LINE, 0) : start].rpartition("\n")[2]
                yield start, Piece(text[start:end], len(line))
            start = end


def _batches(located: Iterable[tuple[int, int, Piece]]) -> Iterator[list[tuple[int, int, Piece]]]:
    batch, size = [], 0
    for item in located:
        batch.append(item)
        size += len(item[2].text)
        if size >= _BATCH_CHARS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _with_short_forms(text: str, spans: Spans) -> Spans:
    defined_at: dict[str, int] = {}
    for definition in find_definitions(text, spans):
        defined_at.setdefault(definition.key, definition.start)
    if not defined_at:
        return spans
    mentions = [(start, end) for start, end, key in Scanner(defined_at).scan(text) if start >= defined_at[key]]
    return merge_spans(spans, mentions)
