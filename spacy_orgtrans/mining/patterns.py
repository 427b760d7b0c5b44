"""Surface patterns that join a name to its translation (Yeh, Tsai, Wang and Tsai, 2008), in any language."""

import json
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ..errors import OrgtransError
from ..text.fold import fold

PATTERNS_FORMAT = 1
OUTER_TOKENS = 3
MAX_GAP = 60  # characters between the slots

Span = tuple[int, int]
Part = tuple[str | None, ...]  # tokens; None is a wildcard for any number of them

# Scripts with case are read by the word, all others by the character. Spaces say little; line ends and tabs do.
_TOKEN = re.compile(r"[a-z\u00df-\u052f]+|\d+|[\n\t]|\S")
_OUTER_CHARACTERS = 24
_CACHE_SIZE = 1 << 12


class Surface(NamedTuple):
    """The tokens before, between and after a name and a candidate."""

    name_first: bool
    before: tuple[str, ...]
    between: tuple[str, ...]
    after: tuple[str, ...]


class Pattern(NamedTuple):
    name_first: bool
    before: Part
    between: Part
    after: Part
    weight: float = 0.0  # F-score at extracting the training pairs
    precision: float = 0.0

    def __str__(self) -> str:
        first, second = ("<name>", "<translation>") if self.name_first else ("<translation>", "<name>")
        tokens = (*self.before, first, *self.between, second, *self.after)
        return " ".join("…" if token is None else repr(token)[1:-1] for token in tokens)


class Fit(NamedTuple):
    """Of the patterns that extract a candidate: their summed weights (the paper's score), and the best precision."""

    weight: float = 0.0
    precision: float = 0.0


def surface(text: str, name: Span, candidate: Span) -> Surface | None:
    """What patterns see of two spans of `text`; None if they overlap or stand too far apart."""
    name_first = name[0] < candidate[0]
    (start, gap_start), (gap_end, end) = (name, candidate) if name_first else (candidate, name)
    if not 0 <= gap_end - gap_start <= MAX_GAP:
        return None
    # The edge of the text counts as the edge of a line.
    before = ("\n" if start < _OUTER_CHARACTERS else "") + text[max(0, start - _OUTER_CHARACTERS) : start]
    after = text[end : end + _OUTER_CHARACTERS] + ("\n" if len(text) - end < _OUTER_CHARACTERS else "")
    return Surface(
        name_first, _tokens(before)[-OUTER_TOKENS:], _tokens(text[gap_start:gap_end]), _tokens(after)[:OUTER_TOKENS]
    )


class Patterns:
    """A set of weighted patterns.

    Each of a surface's three parts gives a bit mask of the patterns that accept it. Parts recur far more often
    than whole surfaces do, so scoring is mostly three cached look-ups.
    """

    def __init__(self, patterns: Sequence[Pattern]) -> None:
        self.patterns = list(patterns)
        self._name_first = sum(1 << bit for bit, pattern in enumerate(patterns) if pattern.name_first)
        self._before = _matcher([(None, *pattern.before) for pattern in patterns])
        self._between = _matcher([pattern.between for pattern in patterns])
        self._after = _matcher([(*pattern.after, None) for pattern in patterns])
        self._fit = lru_cache(_CACHE_SIZE)(self._fit_of_mask)

    def __reduce__(self) -> tuple[type["Patterns"], tuple[list[Pattern]]]:
        return Patterns, (self.patterns,)

    def score(self, text: str, name: Span, candidate: Span) -> Fit:
        """How well the candidate's place beside the name fits. `text` may be folded or not."""
        return self.fit(surface(text, name, candidate))

    def fit(self, seen: Surface | None) -> Fit:
        return self._fit(self._mask(seen) if seen else 0)

    def matching(self, seen: Surface) -> list[int]:
        """The positions in `patterns` of those that extract the candidate."""
        return _bits(self._mask(seen))

    def save(self, path: Path) -> None:
        rows = ",\n".join(json.dumps(pattern._asdict(), ensure_ascii=False) for pattern in self.patterns)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f'{{"format": {PATTERNS_FORMAT}, "patterns": [\n{rows}\n]}}\n', "utf-8")

    @classmethod
    def load(cls, path: Path) -> "Patterns":
        try:
            stored = json.loads(path.read_text("utf-8"))
            if stored["format"] == PATTERNS_FORMAT:
                return cls([_pattern(**row) for row in stored["patterns"]])
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise OrgtransError(f"Can't read the patterns in {path} ({error}). Train or install them again.") from None
        raise OrgtransError(
            f"The patterns in {path} have format {stored['format']}, and this release reads format "
            f"{PATTERNS_FORMAT}. Upgrade spacy_orgtrans."
        )

    def _mask(self, seen: Surface) -> int:
        mask = self._between(seen.between) & (self._name_first if seen.name_first else ~self._name_first)
        return mask and mask & self._before(seen.before) & self._after(seen.after)

    def _fit_of_mask(self, mask: int) -> Fit:
        matched = [self.patterns[bit] for bit in _bits(mask)]
        return Fit(sum(each.weight for each in matched), max((each.precision for each in matched), default=0.0))


def _pattern(name_first: bool, before: Part, between: Part, after: Part, weight: float, precision: float) -> Pattern:
    return Pattern(name_first, tuple(before), tuple(between), tuple(after), float(weight), float(precision))


@lru_cache(_CACHE_SIZE)
def _tokens(text: str) -> tuple[str, ...]:
    return tuple("0" if token.isdigit() else token for token in _TOKEN.findall(fold(text)))


def _matcher(parts: Sequence[Part]) -> Callable[[tuple[str, ...]], int]:
    """A cached function from tokens to the bit mask of the parts that match all of them."""
    masks: dict[Part, int] = {}
    for bit, part in enumerate(parts):
        masks[part] = masks.get(part, 0) | 1 << bit
    tests = [
        (re.compile("".join("(?:[^ ]+ )*" if token is None else re.escape(token) + " " for token in part)), mask)
        for part, mask in masks.items()
    ]

    @lru_cache(_CACHE_SIZE)
    def match(tokens: tuple[str, ...]) -> int:
        line = " ".join((*tokens, ""))
        return sum(mask for regex, mask in tests if regex.fullmatch(line))

    return match


def _bits(mask: int) -> list[int]:
    bits = []
    while mask:
        lowest = mask & -mask
        bits.append(lowest.bit_length() - 1)
        mask ^= lowest
    return bits
