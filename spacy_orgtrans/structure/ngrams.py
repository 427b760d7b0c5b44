"""Character n-grams of a whole batch of texts as arrays of hashes, the raw material of CRF features."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

MARGIN = 12
_ONE = np.uint64(1)
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


def combine(*columns: np.ndarray) -> np.ndarray:
    """One hash per row of the given integer columns."""
    mixed = columns[0].astype(np.uint64, copy=False)
    for column in columns[1:]:
        mixed = (mixed + _ONE) * _MULTIPLIER + column.astype(np.uint64, copy=False)
    return mixed


class Batch:
    """Texts laid end to end on a tape, far enough apart that no feature sees a neighbour."""

    def __init__(self, texts: Sequence[str]) -> None:
        gap = "\0" * MARGIN
        laid_out = (gap + gap.join(texts) + gap).encode("utf-32-le", "surrogatepass")
        self.tape = np.frombuffer(laid_out, np.uint32).astype(np.uint64)
        self.lengths = np.fromiter(map(len, texts), np.int64, len(texts))
        text_of = np.repeat(np.arange(len(texts)), self.lengths)
        flat = np.arange(len(text_of))
        self._cells = flat + MARGIN * text_of  # counted from the end of the first margin
        self.from_start = flat - (np.cumsum(self.lengths) - self.lengths)[text_of]
        self.from_end = self.lengths[text_of] - 1 - self.from_start
        self._grams = [self.tape]

    def grams(self, size: int) -> np.ndarray:
        """A tape holding the hash of the `size` characters that begin at each cell."""
        while len(self._grams) < size:
            shift = len(self._grams)
            self._grams.append(combine(self._grams[-1], np.concatenate((self.tape[shift:], self.tape[:shift]))))
        return self._grams[size - 1]

    def at(self, tape: np.ndarray, offset: int = 0) -> np.ndarray:
        """For each character of the texts, the value of `tape` at `offset` (within MARGIN) from it."""
        return tape[MARGIN + offset :].take(self._cells)

    def to_tape(self, values: np.ndarray) -> np.ndarray:
        """The inverse of `at`: one value per character, and zeros between the texts."""
        tape = np.zeros(len(self.tape), values.dtype)
        tape[MARGIN:][self._cells] = values
        return tape


class SortedHashes:
    """Sorted hashes of `bits` bits. A directory of their top bits finds them several times faster than bisection."""

    def __init__(self, hashes: np.ndarray, bits: int) -> None:
        top_bits = len(hashes).bit_length() + 2
        self._shift = bits - top_bits
        self._hashes = np.append(hashes.astype(np.int64), 1 << bits)
        sizes = np.bincount(self._hashes[:-1] >> self._shift, minlength=1 << top_bits)
        self._first = (np.cumsum(sizes) - sizes).astype(np.int32)

    def find(self, keys: np.ndarray) -> np.ndarray:
        """Each key's row, or the number of hashes where it is absent."""
        flat = (keys.view(np.int64) if keys.itemsize == 8 else keys.astype(np.int64)).ravel()
        rows = self._first.take(flat >> self._shift)
        found = self._hashes.take(rows)
        early = np.flatnonzero(found < flat)
        while len(early):
            rows[early] = later = rows[early] + 1
            found[early] = hashes = self._hashes.take(later)
            early = early[hashes < flat[early]]
        np.putmask(rows, found != flat, len(self._hashes) - 1)
        return rows.reshape(keys.shape)


class Gazetteer:
    """Words with a small non-zero number each (a class, or flag bits), looked up for a batch at once."""

    def __init__(self, hashes: np.ndarray, values: np.ndarray) -> None:
        self._hashes, self._index = hashes, SortedHashes(hashes, 32)
        self._values = np.append(values, np.zeros(1, values.dtype))

    @classmethod
    def build(cls, words: Mapping[str, int]) -> "Gazetteer":
        hashes, values = [], []
        for size in range(1, MARGIN + 1):
            chosen = [word for word in words if len(word) == size]
            batch = Batch(chosen)
            hashes.append(_shorten(batch.at(batch.grams(size))[batch.from_start == 0], size))
            values += [words[word] for word in chosen]
        unique, first = np.unique(np.concatenate(hashes), return_index=True)
        return cls(unique, np.array(values, np.uint8)[first])

    @classmethod
    def load(cls, path: Path) -> "Gazetteer":
        with np.load(path) as arrays:
            return cls(arrays["hashes"], arrays["values"])

    def save(self, path: Path) -> None:
        np.savez_compressed(path, hashes=self._hashes, values=self._values[:-1])

    def lookup(self, batch: Batch, size: int) -> np.ndarray:
        """A tape holding the value of the word of `size` characters that begins at each cell, else 0."""
        keys = _shorten(batch.at(batch.grams(size)), size)
        return batch.to_tape(self._values[self._index.find(keys)])


def _shorten(hashes: np.ndarray, size: int) -> np.ndarray:
    return (((hashes + np.uint64(size << 32)) * _MULTIPLIER) >> np.uint64(32)).astype(np.uint32)
