"""Learning surface patterns: what two sentences with known pairs share, weighted by F-score."""

import random
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from ..mining.patterns import Part, Pattern, Patterns, Surface

MAX_ALIGNMENTS = 6000
MAX_WILDCARDS = 3
MIN_PAIRS = 2

_SLOT = "<slot>"  # no token looks like this
_MATCH, _SLOT_MATCH, _GAP = 2, 1000, -1


class Example(NamedTuple):
    """One candidate beside one occurrence of a seed name."""

    name: str
    surface: Surface
    right: bool


def learn_patterns(examples: Iterable[Example], limit: int = 200) -> Patterns:
    """The best `limit` patterns. Give the wrong candidates too: precision is measured on them."""
    distinct = list(dict.fromkeys(examples))
    proposed = Patterns(list(dict.fromkeys(_proposals([each for each in distinct if each.right]))))
    extracted: Counter[int] = Counter()
    right: defaultdict[int, list[Example]] = defaultdict(list)
    for example in distinct:
        matching = proposed.matching(example.surface)
        extracted.update(matching)
        if example.right:
            for position in matching:
                right[position].append(example)
    seeds = len({example.name for example in distinct if example.right})
    weighted: dict[tuple[int, tuple[Example, ...]], Pattern] = {}
    for position in sorted(right, key=lambda position: (len(str(proposed.patterns[position])), position)):
        pairs = len({example.name for example in right[position]})
        if pairs >= MIN_PAIRS:
            # One extra miss keeps a pattern seen twice from looking certain.
            precision, recall = len(right[position]) / (extracted[position] + 1), pairs / seeds
            weight = 2 * precision * recall / (precision + recall)
            pattern = proposed.patterns[position]._replace(weight=round(weight, 4), precision=round(precision, 4))
            # Of patterns that extract the very same things, the shortest stands for all.
            weighted.setdefault((extracted[position], tuple(right[position])), pattern)
    return Patterns(sorted(weighted.values(), key=lambda pattern: -pattern.weight)[:limit])


def shared_pattern(one: Surface, other: Surface) -> Pattern:
    """What two surfaces with their slots in the same order share, with wildcards at the gaps."""
    shared = smith_waterman(_sentence(one), _sentence(other))
    first = shared.index(_SLOT)
    second = shared.index(_SLOT, first + 1)
    return Pattern(one.name_first, shared[:first], shared[first + 1 : second], shared[second + 1 :])


def smith_waterman(one: Sequence[str], other: Sequence[str]) -> Part:
    """The tokens of the best local alignment, with None for each stretch where the two differ."""
    scores = [[0] * (len(other) + 1) for _ in range(len(one) + 1)]
    best, row, column = 0, 0, 0
    for i, token in enumerate(one, 1):
        above, here = scores[i - 1], scores[i]
        for j, theirs in enumerate(other, 1):
            here[j] = max(0, above[j - 1] + _similarity(token, theirs), above[j] + _GAP, here[j - 1] + _GAP)
            if here[j] > best:
                best, row, column = here[j], i, j
    shared: list[str | None] = []
    while score := scores[row][column]:
        token, theirs = one[row - 1], other[column - 1]
        diagonal = score == scores[row - 1][column - 1] + _similarity(token, theirs)
        if diagonal and token == theirs:
            shared.append(token)
        elif shared[-1] is not None:
            shared.append(None)
        if diagonal:
            row, column = row - 1, column - 1
        elif score == scores[row - 1][column] + _GAP:
            row -= 1
        else:
            column -= 1
    return tuple(reversed(shared))


def _similarity(token: str, theirs: str) -> int:
    if token != theirs:
        return _GAP
    return _SLOT_MATCH if token == _SLOT else _MATCH


def _sentence(seen: Surface) -> tuple[str, ...]:
    return (*seen.before, _SLOT, *seen.between, _SLOT, *seen.after)


def _proposals(right: Sequence[Example]) -> Iterator[Pattern]:
    rng = random.Random(0)
    for name_first in (True, False):
        group = [example for example in right if example.surface.name_first == name_first]
        couples: Iterable[Sequence[Example]] = combinations(group, 2)
        if len(group) * (len(group) - 1) > 2 * MAX_ALIGNMENTS:
            couples = (rng.sample(group, 2) for _ in range(MAX_ALIGNMENTS))
        for one, other in couples:
            if one.name != other.name:
                pattern = shared_pattern(one.surface, other.surface)
                if (*pattern.before, *pattern.between, *pattern.after).count(None) <= MAX_WILDCARDS:
                    yield pattern
