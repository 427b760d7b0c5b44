"""What the finder's CRF sees of each character."""

import re
from collections.abc import Sequence
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..text.fold import BLANK, HAN, fold
from .crf import feature_keys
from .ngrams import Batch, Gazetteer, combine

LONGEST_WORD = 7
LONGEST_GRAM = 3
FULL_LINE = 24  # a line this long may have been wrapped; a shorter one was ended on purpose
_SIGHT = 24


class WordClass(IntEnum):
    """Values of the word gazetteer."""

    COMMON = 1
    VERB = 2
    FUNCTION = 3
    TITLE = 4
    PROPER = 5
    SURNAME = 6
    PERSON = 7
    TOWN = 8
    PLACE = 9
    COUNTRY = 10
    ORGANIZATION = 11


class GramUse(NamedTuple):
    """How names use an n-gram, each from 0 (never) up. Packed, these are the values of the n-gram gazetteer."""

    inside: int  # to 7: how much commoner it is in names than in running text
    opens: int  # to 3
    closes: int  # to 3

    def packed(self) -> int:
        return self.inside | self.opens << 3 | self.closes << 5


class Piece(NamedTuple):
    """A sentence or so, and the column of its line at which it begins."""

    text: str
    column: int = 0


_BLANK, _HAN, _LOWER, _UPPER, _DIGIT, _BRACKET, _JOINER, _STOP = range(1, 9)
_SPACE, _WIDE_SPACE, _WRAP, _LINE_END = range(1, 5)


@cache
def _shapes() -> np.ndarray:
    plane = np.arange(0x10000, dtype=np.uint32).tobytes().decode("utf-32-le", "surrogatepass")
    shapes = np.full(0x10001, _STOP, np.uint8)
    shapes[-1] = _HAN  # stands for everything past the basic plane
    classes = {
        _BLANK: BLANK,
        _HAN: HAN,
        _LOWER: "a-zａ-ｚà-ÿ",
        _UPPER: "A-ZＡ-Ｚ",
        _DIGIT: "0-9０-９",
        _BRACKET: "()（）",
        _JOINER: r"·‧・•&＆\-－.",
    }
    for shape, members in classes.items():
        for run in re.finditer(f"[{members}]+", plane):
            shapes[run.start() : run.end()] = shape
    return shapes


class Sheet:
    """Pieces without their blanks, so that a broken name reads whole. Each character remembers the gap before it."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        joined = "".join(piece.text for piece in pieces)
        sizes = np.array([len(piece.text) for piece in pieces], np.intp)
        starts = np.cumsum(sizes) - sizes
        codes = _codes(joined)
        shapes = _shapes()[np.minimum(codes, 0x10000)]
        kept = np.flatnonzero(shapes != _BLANK)
        self.piece_of = np.searchsorted(starts, kept, "right") - 1
        self.offsets = kept - starts[self.piece_of]
        self.shapes = shapes[kept]

        folded = np.where(self.shapes == _DIGIT, np.uint32(ord("0")), _codes(fold(joined))[kept])
        visible = folded.tobytes().decode("utf-32-le", "surrogatepass")
        ends = np.cumsum(np.bincount(self.piece_of, minlength=len(pieces))).tolist()
        self.batch = Batch([visible[start:end] for start, end in zip([0, *ends], ends, strict=False)])

        breaks = np.flatnonzero((codes == ord("\n")) | (codes == ord("\f")))
        owners = np.searchsorted(starts, breaks, "right") - 1
        columns = np.array([piece.column for piece in pieces], np.intp)[owners]
        previous = np.concatenate(([-1], breaks))[:-1]
        widths = breaks - np.where(previous >= starts[owners], previous + 1, starts[owners] - columns)
        gaps = np.append(np.minimum(np.diff(kept, prepend=-1) - 1, _WIDE_SPACE), 0)
        gaps[np.searchsorted(kept, np.flatnonzero(codes == ord("\t")))] = _WIDE_SPACE
        np.maximum.at(gaps, np.searchsorted(kept, breaks), np.where(widths >= FULL_LINE, _WRAP, _LINE_END))
        self.gaps = np.where(self.batch.from_start == 0, 0, gaps[:-1]).astype(np.uint8)

    def split(self, values: np.ndarray) -> list[np.ndarray]:
        """A value for each character, piece by piece."""
        return np.split(values, np.cumsum(self.batch.lengths)[:-1])


def _codes(text: str) -> np.ndarray:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)


class Features:
    def __init__(self, words: Gazetteer, grams: Gazetteer) -> None:
        self._words = words
        self._grams = grams

    @classmethod
    def load(cls, folder: Path) -> "Features":
        return cls(Gazetteer.load(folder / "words.npz"), Gazetteer.load(folder / "grams.npz"))

    def save(self, folder: Path) -> None:
        self._words.save(folder / "words.npz")
        self._grams.save(folder / "grams.npz")

    def keys(self, sheet: Sheet) -> np.ndarray:
        batch, at = sheet.batch, sheet.batch.at
        shapes, gaps = batch.to_tape(sheet.shapes), batch.to_tape(sheet.gaps)
        starting, ending, crossing = self._word_tapes(batch)
        uses = [self._grams.lookup(batch, size) for size in range(1, LONGEST_GRAM + 1)]
        opens = np.maximum(uses[1] >> 3 & 3, uses[2] >> 3 & 3)
        closes = np.maximum(np.roll(uses[1] >> 5, 1), np.roll(uses[2] >> 5, 2))
        inside = uses[1] & 7
        is_place = np.isin(starting >> 3, (WordClass.PLACE, WordClass.COUNTRY))
        opening = np.where(is_place, 4, opens)
        ahead, doubts_ahead, keyword = _next_mark(closes == 3, shapes, inside < 2)
        behind, doubts_behind, _ = (
            tape[::-1] for tape in _next_mark((opening >= 3)[::-1], shapes[::-1], np.roll(inside, 1)[::-1] < 2)
        )
        further = np.roll(ahead, -1)
        return feature_keys(
            [
                *(at(batch.tape, offset) for offset in (-2, -1, 0, 1, 2)),
                *(at(batch.grams(2), offset) for offset in (-2, -1, 0, 1)),
                *(at(batch.grams(3), offset) for offset in (-2, 0)),
                combine(at(shapes, -1), at(shapes), at(shapes, 1), at(gaps), at(gaps, 1)),
                combine(at(gaps), at(closes, -1), at(inside, -1), at(opening)),
                combine(at(gaps, 1), at(closes), at(inside), at(opening, 1)),
                combine(at(starting), at(crossing)),
                combine(at(ending), at(crossing, 1)),
                combine(at(ending, -1), at(starting) >> 3, at(crossing) > 0),
                combine(at(starting, 1), at(ending) >> 3, at(crossing, 1) > 0),
                combine(at(ending, -1) >> 3, at(batch.tape), at(crossing, 1) > 0),
                combine(at(ending, -2) >> 3, at(batch.grams(2), -1) * (at(closes) > 1)),
                combine(at(uses[0]), at(crossing) > 0, at(crossing, 1) > 0),
                combine(at(inside, -1), at(inside), at(inside, 1)),
                combine(at(uses[2], -1) & 7, at(uses[0]) & 7),
                combine(at(closes), at(behind), at(doubts_behind)),
                combine(at(closes), at(closes, -1), at(further), at(doubts_ahead)),
                combine(at(opening), at(ahead), at(doubts_ahead), at(inside, -1) < 2),
                combine(at(batch.grams(2)[keyword - 1] * (ahead > 0)), at(ahead) // 2, at(doubts_ahead) > 1),
            ]
        )

    def _word_tapes(self, batch: Batch) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Class and size of the longest word to start, and to end, at each cell; class of one that runs into it."""
        starting, ending, crossing = np.zeros((3, len(batch.tape)), np.uint8)
        for size in range(1, LONGEST_WORD + 1):
            classes = self._words.lookup(batch, size)
            cells = np.flatnonzero(classes)
            starting[cells] = ending[cells + size - 1] = classes[cells] << 3 | min(size, 4)
            for inner in range(1, size):
                crossing[cells + inner] = classes[cells]
        return starting, ending, crossing


def _next_mark(marks: np.ndarray, shapes: np.ndarray, doubts: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each cell: the band of distance to the clause's next mark (0 if none), doubts on the way, and its cell."""
    cells = np.arange(len(marks))
    halts = marks | (shapes == _STOP) | (shapes == 0)
    following = np.minimum.accumulate(np.where(halts, cells, cells[-1])[::-1])[::-1]
    seen = marks[following] & (following - cells < _SIGHT)
    bands = np.digitize(following - cells, (0, 1, 2, 3, 4, 6, 9, 13, 18)) * seen
    counted = np.cumsum(doubts) - doubts
    return bands, np.minimum(counted[following] - counted, 5) * seen, following
