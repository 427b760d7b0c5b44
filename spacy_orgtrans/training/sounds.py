"""Learn by EM which letters each character stands for, backing off to characters that sound alike."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from math import log
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..lexicon.pinyin import readings
from ..lexicon.sounds import FORMAT, LONGEST_PIECE, PART, PINYIN_SHARE, pack, trigrams
from ..lexicon.stored import write_part
from ..text.english import plain_words
from .data import read_tsv
from .sound_pairs import sound_pairs

ROUNDS = 10
MIN_PAIRS = 20
MAX_PIECES = 12_000
MAX_WORDS = 25_000

_PIECE_BITS = 5 * LONGEST_PIECE
_LENGTH_PRIOR = np.array([0.03, 0.15, 0.3, 0.25, 0.15, 0.06, 0.03, 0.02, 0.01])
_LETTER_CHANCE = 1 / 16
_DISCOUNT = 1.0  # a piece seen once teaches nothing, so no single name is memorized
_SYLLABLE_PULL = 30.0
_LEAST_SYLLABLE_SHARE = 0.15
_WADE_GILES_SHARE = 0.1
_KEPT = 0.001


class _Lattice(NamedTuple):
    """The pairs of one shape. Edge e takes character `moves[e][0]` from letter `[1]` to letter `[2]`."""

    chars: int
    letters: int
    moves: list[tuple[int, int, int]]
    edges: np.ndarray  # (move, pair)


def train(data: Path, model: Path) -> None:
    pairs = sound_pairs(data)
    if len(pairs) >= MIN_PAIRS:
        write_part(model / PART, FORMAT, {**_learn_pieces(pairs), **_learn_background(data)})


def _learn_pieces(pairs: Sequence[tuple[str, str]]) -> dict[str, dict[str, Any]]:
    keys, lattices = _lattices(pairs)
    codes, char_of = np.unique(keys >> _PIECE_BITS, return_inverse=True)
    chars = [chr(code) for code in codes.tolist()]
    sounds = [(readings(char) or ("",))[0] for char in chars]
    syllables, syllable_of_char = np.unique(sounds, return_inverse=True)
    pieces = keys & ((1 << _PIECE_BITS) - 1)
    shared_keys, shared_of = np.unique(syllable_of_char[char_of] << _PIECE_BITS | pieces, return_inverse=True)
    syllable_of = shared_keys >> _PIECE_BITS
    lengths = np.searchsorted(32 ** np.arange(LONGEST_PIECE), pieces, "right")
    base = _LENGTH_PRIOR[lengths] * _LETTER_CHANCE**lengths
    prior = PINYIN_SHARE * (pieces == np.array([_encode(sound) for sound in sounds])[char_of])

    chances = base + prior
    for _ in range(ROUNDS):
        counts = sum((_expected_counts(lattice, chances) for lattice in lattices), np.zeros(len(keys)))
        # A syllable learns only what several of its characters agree on, which keeps meanings out of it.
        votes = np.maximum(np.bincount(shared_of, np.sqrt(counts + 1) - 1) - _largest(shared_of, counts), 0)
        shared = votes / (np.bincount(syllable_of, votes)[syllable_of] + 1)
        totals = np.bincount(char_of, counts) + _SYLLABLE_PULL
        own = (1 - _LEAST_SYLLABLE_SHARE) * np.maximum(counts - _DISCOUNT, 0) / totals[char_of]
        unseen = 1 - np.bincount(char_of, own)
        chances = own + unseen[char_of] * (shared[shared_of] + 0.1 * base) + prior

    by_char = {char: {"*": share} for char, share in zip(chars, unseen.tolist(), strict=True)}
    for row in np.flatnonzero(own >= _KEPT).tolist():
        by_char[chars[char_of[row]]][_decode(int(pieces[row]))] = own[row]
    by_syllable: defaultdict[str, defaultdict[str, float]] = defaultdict(lambda: defaultdict(float))
    for row in np.flatnonzero(shared >= _KEPT).tolist():
        piece = _decode(int(shared_keys[row]) & ((1 << _PIECE_BITS) - 1))
        by_syllable[str(syllables[syllable_of[row]])][piece] = shared[row]
    for syllable in filter(None, map(str, syllables)):
        by_syllable[syllable][_wade_giles(syllable)] += _WADE_GILES_SHARE
    distinct, piece_of = np.unique(pieces, return_inverse=True)
    overall = np.bincount(piece_of, counts) / counts.sum()
    return {
        "pieces": {
            _decode(int(distinct[row])): round(log(overall[row]), 1)
            for row in np.sort(np.argsort(-overall, kind="stable")[:MAX_PIECES]).tolist()
            if distinct[row] and overall[row]
        },
        "chars": {char: pack(table) for char, table in by_char.items() if len(table) > 1},
        "syllables": {syllable: pack(table) for syllable, table in by_syllable.items()},
    }


def _largest(groups: np.ndarray, counts: np.ndarray) -> np.ndarray:
    largest = np.zeros(groups.max() + 1)
    np.maximum.at(largest, groups, counts)
    return np.sqrt(largest + 1) - 1


def _lattices(pairs: Sequence[tuple[str, str]]) -> tuple[np.ndarray, list[_Lattice]]:
    """Every (character, piece) as a sorted key, and lattices whose edges are rows of those keys."""
    by_shape = defaultdict(list)
    for chinese, letters in pairs:
        by_shape[len(chinese), len(letters)].append((chinese, letters))
    lattices = []
    for (chars, length), group in sorted(by_shape.items()):
        if moves := list(_moves(chars, length)):
            codes = np.array([[ord(char) for char in chinese] for chinese, _ in group]).T
            spelt = np.frombuffer("".join(letters for _, letters in group).encode(), np.uint8).reshape(-1, length)
            digits = spelt.T.astype(np.int64) - ord("a") + 1
            edges = [
                codes[at] << _PIECE_BITS | 32 ** np.arange(end - start) @ digits[start:end] for at, start, end in moves
            ]
            lattices.append(_Lattice(chars, length, moves, np.array(edges)))
    keys, rows = np.unique(np.concatenate([lattice.edges.ravel() for lattice in lattices]), return_inverse=True)
    parts = np.split(rows, np.cumsum([lattice.edges.size for lattice in lattices])[:-1])
    return keys, [
        each._replace(edges=part.reshape(each.edges.shape)) for each, part in zip(lattices, parts, strict=True)
    ]


def _moves(chars: int, letters: int) -> Iterator[tuple[int, int, int]]:
    # Long names are spelt by sound, whose pieces are short.
    longest = LONGEST_PIECE if chars <= 3 else 5
    for at in range(chars):
        for start in range(min(letters, at * longest) + 1):
            for end in range(start, min(letters, start + longest) + 1):
                if letters - end <= (chars - at - 1) * longest:
                    yield at, start, end


def _expected_counts(lattice: _Lattice, chances: np.ndarray) -> np.ndarray:
    weights = chances[lattice.edges]
    forward = np.zeros((lattice.chars + 1, lattice.letters + 1, weights.shape[1]))
    backward = np.zeros_like(forward)
    forward[0, 0] = backward[-1, -1] = 1
    for (at, start, end), weight in zip(lattice.moves, weights, strict=True):
        forward[at + 1, end] += forward[at, start] * weight
    for (at, start, end), weight in zip(lattice.moves[::-1], weights[::-1], strict=True):
        weight *= backward[at + 1, end]
        backward[at, start] += weight
        weight *= forward[at, start]
    return np.bincount(lattice.edges.ravel(), (weights / forward[-1, -1]).ravel(), len(chances))


def _encode(piece: str) -> int:
    return sum((ord(letter) - ord("a") + 1) % 32 << 5 * at for at, letter in enumerate(piece))


def _decode(code: int) -> str:
    return chr(code % 32 + ord("a") - 1) + _decode(code >> 5) if code else ""


def _wade_giles(syllable: str) -> str:
    from pypinyin.style.wadegiles import to_wade_glides

    return "".join(plain_words(to_wade_glides(syllable)))


def _learn_background(data: Path) -> dict[str, dict[str, float]]:
    counts: Counter[str] = Counter()
    for file, step in (("train.tsv", 1), ("titles.tsv", 3), ("hk-register.tsv", 80)):
        for row in islice(read_tsv(data / "names" / file), 0, None, step):
            counts.update(plain_words(row.get("en", "")))
    triples = Counter(trigram for word in counts if word.isascii() for trigram in trigrams(word))
    contexts: Counter[str] = Counter()
    for trigram, count in triples.items():
        contexts[trigram[:2]] += count
    total = counts.total()
    return {
        "trigrams": {key: round(log(count / (contexts[key[:2]] + 5)), 1) for key, count in sorted(triples.items())},
        "words": {word: round(log((n - 1) / total), 1) for word, n in sorted(counts.most_common(MAX_WORDS)) if n > 2},
    }
