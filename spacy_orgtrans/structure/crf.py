"""A linear-chain CRF: trained by sklearn-crfsuite, stored in CRFsuite's own format, decoded with numpy.

CRFsuite's tagger wants a Python string per feature and character, which costs far more than the
decoding. So features are integer columns, named by their hash, and a whole batch is decoded at once.
"""

import struct
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from ..errors import OrgtransError
from .ngrams import SortedHashes, combine

KEY_BITS = 40
_KEY_DIGITS = KEY_BITS // 4
_FEATURE = np.dtype([("kind", "<u4"), ("source", "<u4"), ("target", "<u4"), ("weight", "<f8")])


def feature_keys(columns: Sequence[np.ndarray]) -> np.ndarray:
    """A (feature, character) matrix of hashes, in which equal values of different features differ."""
    values = np.array(columns, np.uint64)
    numbers = np.arange(len(columns))[:, None]
    return combine(numbers, values, np.zeros(1, np.uint64)) >> np.uint64(64 - KEY_BITS)


def attribute_rows(keys: np.ndarray, lengths: np.ndarray) -> Iterator[list[list[str]]]:
    """The keys as CRFsuite takes them: for each text, for each character, its attribute names."""
    for end, length in zip(np.cumsum(lengths), lengths, strict=True):
        yield [[f"{key:0{_KEY_DIGITS}x}" for key in row] for row in keys[:, end - length : end].T.tolist()]


def train_crf(
    keys: np.ndarray, lengths: np.ndarray, tags: Iterable[Sequence[str]], path: Path, **settings: float
) -> None:
    """Fit by L-BFGS and write the model. `settings` are sklearn-crfsuite's: c1, c2, max_iterations, min_freq."""
    import sklearn_crfsuite

    crf = sklearn_crfsuite.CRF(algorithm="lbfgs", all_possible_transitions=True, model_filename=str(path), **settings)
    crf.fit(attribute_rows(keys, lengths), tags)


class Crf:
    def __init__(self, path: Path) -> None:
        try:
            self._read(path.read_bytes())
        except (OSError, ValueError, IndexError, struct.error) as error:
            raise OrgtransError(f"Can't read the CRF model {path} ({error}). Train or install it again.") from None

    def _read(self, data: bytes) -> None:
        if data[:4] != b"lCRF":
            raise ValueError("not a CRFsuite file")
        features_at, labels_at, attributes_at = struct.unpack_from("<3I", data, 28)
        (count,) = struct.unpack_from("<I", data, features_at + 8)
        features = np.frombuffer(data, _FEATURE, count, features_at + 12)
        self.tags = [data[at : data.index(b"\0", at)].decode() for at in _string_offsets(data, labels_at).tolist()]
        digits = np.frombuffer(data, np.uint8)[_string_offsets(data, attributes_at)[:, None] + np.arange(_KEY_DIGITS)]
        nibbles = np.where(digits > ord("9"), digits - ord("a") + 10, digits - ord("0")).astype(np.uint64)
        keys = nibbles @ (np.uint64(16) ** np.arange(_KEY_DIGITS, dtype=np.uint64)[::-1])

        states, moves = features[features["kind"] == 0], features[features["kind"] == 1]
        weights = np.zeros((len(keys) + 1, len(self.tags)), np.float32)
        weights[states["source"], states["target"]] = states["weight"]
        order = np.argsort(keys)
        self._keys = SortedHashes(keys[order], KEY_BITS)
        self._weights = weights[np.append(order, len(keys))]
        self._transitions = np.zeros((len(self.tags), len(self.tags)), np.float32)
        self._transitions[moves["source"], moves["target"]] = moves["weight"]

    def emissions(self, keys: np.ndarray) -> np.ndarray:
        """A (character, tag) matrix of scores, which a caller may bias before `decode`."""
        scores = np.zeros((keys.shape[1], len(self.tags)), np.float32)
        for rows in self._keys.find(keys):
            scores += self._weights.take(rows, axis=0)
        return scores

    def decode(self, emissions: np.ndarray, lengths: np.ndarray) -> np.ndarray:
        """Viterbi over all texts in step: the index into `tags` for each character."""
        best = np.zeros(len(emissions), np.intp)
        if not len(emissions):
            return best
        # Longest first, so that the texts still running at any step are a prefix.
        order = np.argsort(-lengths, kind="stable")
        starts = (np.cumsum(lengths) - lengths)[order]
        running = np.searchsorted(-lengths[order], -np.arange(lengths.max())).tolist()
        # Texts run along the last axis, where numpy reduces fastest.
        moves = self._transitions[:, :, None]
        lattice = [emissions[starts[: running[0]]].T.copy()]
        for step, count in enumerate(running[1:], 1):
            lattice.append((lattice[-1][:, None, :count] + moves).max(axis=0) + emissions[starts[:count] + step].T)
        tags = np.zeros(0, np.intp)
        for step in range(len(running) - 1, -1, -1):
            scores = lattice[step]
            scores[:, : len(tags)] += self._transitions[:, tags]
            tags = scores.argmax(axis=0)
            best[starts[: len(tags)] + step] = tags
        return best


def _string_offsets(data: bytes, table_at: int) -> np.ndarray:
    """Where each string of a CQDB table begins, in the order of their ids."""
    count, links_at = struct.unpack_from("<2I", data, table_at + 16)
    return np.frombuffer(data, "<u4", count, table_at + links_at).astype(np.intp) + table_at + 8
