"""The character CRF that cuts a name into location, name, modifier and keyword chunks."""

from collections.abc import Sequence
from enum import IntFlag
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from ..modeldir import model_path
from ..records import Chunk
from ..text.fold import fold_key, key_offsets
from .crf import Crf, feature_keys
from .ngrams import Batch, Gazetteer, combine

CRF_FILE = "chunker.crfsuite"
WORDS_FILE = "chunker-words.npz"
_LONGEST = 7
# A tag is one letter: a capital begins a chunk, a small letter continues it, and "o" is a bracket.
_SMALL = ord("a") - ord("A")
_LABELS = {ord(letter): f"{letter.upper()}C" for letter in "lnmk"}
_new_chunk = partial(tuple.__new__, Chunk)  # several times quicker than Chunk(...)


class Listed(IntFlag):
    """The lists that a string can be on."""

    WORD = 1
    MAJOR_PLACE = 2
    COUNTY = 4
    FOREIGN_PLACE = 8
    KEYWORD = 16
    TRADE = 32
    PLACE_SUFFIX = 64
    PROPER = 128


class Chunker:
    def __init__(self, model: str | Path | None = None) -> None:
        self._crf = Crf(model_path(model, CRF_FILE))
        self._words = Gazetteer.load(model_path(model, WORDS_FILE))
        self._letters = np.frombuffer("".join(self._crf.tags).encode(), np.uint8)

    def chunk_many(self, texts: Sequence[str]) -> list[list[Chunk]]:
        """Every character but blanks and brackets falls in a chunk. Offsets point into the texts as given."""
        keys = [fold_key(text) for text in texts]
        batch = Batch(keys)
        is_bracket = (batch.at(batch.tape) | 1) == ord(")")  # "(" comes just before it
        emissions = self._crf.emissions(chunk_features(batch, self._words))
        emissions[is_bracket[:, None] != (self._letters == ord("o"))] = -1e4
        letters = self._letters[self._crf.decode(emissions, batch.lengths)]
        letters[is_bracket] = ord("o")
        _keep_latin_whole(letters, batch)
        chunked = _chunks(letters, batch)
        for place, (text, key) in enumerate(zip(texts, keys, strict=True)):
            if len(key) != len(text):
                offsets = key_offsets(text)
                chunked[place] = [
                    Chunk(offsets[start], offsets[end - 1] + 1, label) for start, end, label in chunked[place]
                ]
        return chunked


def _keep_latin_whole(letters: np.ndarray, batch: Batch) -> None:
    """A Latin word or a number stays in the chunk of its first character."""
    tape = batch.tape
    is_latin = ((tape >= ord("a")) & (tape <= ord("z"))) | ((tape >= ord("0")) & (tape <= ord("9")))
    continues = batch.at(is_latin) & batch.at(is_latin, -1)
    if continues.any():
        inner = np.flatnonzero(continues)
        letters[inner] = letters[inner - _since(batch, ~continues)[inner]] | _SMALL


def _chunks(letters: np.ndarray, batch: Batch) -> list[list[Chunk]]:
    kinds = letters | _SMALL
    opens = (letters != kinds) | (batch.from_start == 0) | (kinds != np.roll(kinds, 1))
    starts = np.flatnonzero(opens)
    sizes = np.diff(starts, append=len(letters))
    is_chunk = kinds[starts] != ord("o")
    starts, sizes = starts[is_chunk], sizes[is_chunk]
    begins = batch.from_start[starts]
    labels = map(_LABELS.__getitem__, kinds[starts].tolist())
    chunks = list(map(_new_chunk, zip(begins.tolist(), (begins + sizes).tolist(), labels, strict=True)))
    cuts = np.searchsorted(starts, np.cumsum(batch.lengths)).tolist()
    return [chunks[first:last] for first, last in pairwise([0, *cuts])]


def tags_of(length: int, chunks: Sequence[Chunk]) -> list[str]:
    tags = ["o"] * length
    for start, end, label in chunks:
        tags[start:end] = [label[0], *label[0].lower() * (end - start - 1)]
    return tags


def chunk_features(batch: Batch, words: Gazetteer) -> np.ndarray:
    """The paper's features (characters, listed n-grams, position), and distances to places and trade words."""
    at, chars, pairs = batch.at, batch.tape, batch.grams(2)
    listed = {size: words.lookup(batch, size) for size in range(1, _LONGEST + 1)}
    from_start, from_end = np.minimum(batch.from_start, 8), np.minimum(batch.from_end, 12)
    places = Listed.MAJOR_PLACE | Listed.COUNTY
    place, foreign, keyword, trade = (
        _Matches(batch, listed, flags) for flags in (places, Listed.FOREIGN_PLACE, Listed.KEYWORD, Listed.TRADE)
    )
    since_place = np.minimum(_since(batch, (place.ended > 0) | (at(chars, -1) == ord(")"))), 6)
    until_trade = np.minimum(_until(batch, (trade.begins > 0) | (keyword.begins > 1)), 5)
    until_division = np.minimum(_until(batch, (at(listed[1]) & int(Listed.PLACE_SUFFIX)) > 0), 5)
    ending = at(pairs, -1)[np.arange(len(from_end)) + batch.from_end]
    return feature_keys(
        [
            *(at(chars, offset) for offset in (-2, -1, 0, 1, 2)),
            *(at(pairs, offset) for offset in (-2, -1, 0, 1)),
            at(listed[1]),
            *(at(listed[2], offset) for offset in (-2, -1, 0, 1)),
            *(at(listed[3], offset) for offset in (-3, -2, -1, 0)),
            combine(at(listed[2], -2), at(listed[2], -1), at(listed[2])),
            combine(from_start, from_end),
            combine(place.begins, place.ended, place.inside, from_start == 0, at(listed[1]) >> 6),
            combine(foreign.begins, foreign.ended, foreign.inside, from_start == 0),
            combine(keyword.begins, keyword.ended, keyword.inside, keyword.begins == from_end + 1),
            combine(trade.begins, trade.ended, trade.inside),
            combine(since_place, until_trade, ending),
            combine(since_place, at(listed[2]), ending),
            combine(since_place, at(listed[2], -2), at(listed[2]), ending == _COMPANY),
            combine(at(pairs), ending == _COMPANY, since_place == 0),
            combine(at(chars), np.minimum(since_place, 3), np.minimum(until_trade, 2)),
            combine(since_place, until_division, at(chars)[np.arange(len(from_end)) + until_division]),
        ]
    )


class _Matches:
    """Per character: the size of the longest listed word that begins or has just ended, and whether it is in one."""

    def __init__(self, batch: Batch, listed: dict[int, np.ndarray], flags: int) -> None:
        begins, ended, inside = np.zeros((3, len(batch.tape)), np.uint8)
        for size, tape in listed.items():
            starts = np.flatnonzero((tape & int(flags)) != 0)
            if len(starts):
                begins[starts] = ended[starts + size] = size
                inside[starts[:, None] + np.arange(1, size)] = 1
        self.begins, self.ended, self.inside = batch.at(begins), batch.at(ended), batch.at(inside)


def _since(batch: Batch, marked: np.ndarray) -> np.ndarray:
    """The distance back to the nearest marked character, or to the start of the text."""
    positions = np.arange(len(marked))
    return positions - np.maximum.accumulate(np.where(marked | (batch.from_start == 0), positions, 0))


def _until(batch: Batch, marked: np.ndarray) -> np.ndarray:
    positions = np.arange(len(marked))
    stops = np.where(marked | (batch.from_end == 0), positions, len(marked))
    return np.minimum.accumulate(stops[::-1])[::-1] - positions


_COMPANY = combine(np.array([ord("公")]), np.array([ord("司")]))[0]
