"""Wrong answers for the matcher to learn from."""

import random
from collections import defaultdict
from collections.abc import Sequence
from heapq import nlargest
from typing import NamedTuple

from ..mining.zh_en.fragments import fragment
from ..mining.zh_en.links import Linker
from ..mining.zh_en.page import content_words, stems_of
from ..text.english import name_key
from ..text.fold import fold_key

LOOK_ALIKES = 10
STRANGERS = 10


class Pair(NamedTuple):
    chinese: str
    english: str


class Rivals:
    """Wrong English for a pair: other bodies' names, and its own cut short or run on."""

    def __init__(self, pool: Sequence[Pair], known: Sequence[Pair]) -> None:
        self._random = random.Random(0)
        self._pool = pool
        self._short = [pair for pair in pool if sum(fragment(pair.english).content) <= 2]
        self._fields: list[str] = []
        self._with_stem = defaultdict(list)
        for at, pair in enumerate(pool):
            for root in stems_of(pair.english):
                self._with_stem[root].append(at)
        self._right = defaultdict(set)
        for pair in known:
            self._right[fold_key(pair.chinese)].add(name_key(pair.english))

    def look_alikes(self, pair: Pair, linker: Linker) -> list[str]:
        """Likest first."""
        likeness: defaultdict[int, float] = defaultdict(float)
        for root in sorted(linker.stems & self._with_stem.keys()):
            sharing = self._with_stem[root]
            word = next(word for _, word, each in content_words(self._pool[sharing[0]].english) if each == root)
            strength = max((link.strength for link in linker.by_meaning(word)), default=0.0)
            if strength > 0:
                for at in sharing:
                    likeness[at] += min(strength, 5) + 1.5
        ranked = nlargest(
            LOOK_ALIKES * 3, likeness, lambda at: likeness[at] - 1.5 * len(stems_of(self._pool[at].english))
        )
        chosen = ranked[: LOOK_ALIKES // 2] + ranked[LOOK_ALIKES // 2 :: 5]
        return self._wrong(pair, [*(self._pool[at].english for at in chosen), *self._sibling(pair, linker)])

    def _sibling(self, pair: Pair, linker: Linker) -> list[str]:
        """The name with another trade or field. Real lists have such neighbours; a small pool seldom does."""
        tokens = fragment(pair.english)
        fields = [
            span
            for span, link in zip(tokens.spans, linker.align(tokens), strict=True)
            if link and link.strength > 3 and linker.labels[link.start] == "MC"
        ]
        if not fields:
            return []
        start, end = self._random.choice(fields)
        self._fields.append(pair.english[start:end])
        other = self._random.choice(self._fields)
        return [] if stems_of(other) & linker.stems else [pair.english[:start] + other + pair.english[end:]]

    def strangers(self, pair: Pair) -> list[str]:
        """Some are short: with few words to miss, they are the ones that pass for anything."""
        short = self._random.sample(self._short, min(len(self._short), STRANGERS // 2))
        return self._wrong(pair, [other.english for other in self._random.sample(self._pool, STRANGERS) + short])

    def reshaped(self, pair: Pair) -> list[str]:
        tokens, choose = fragment(pair.english), self._random.choice
        content = [at for at, wanted in enumerate(tokens.content) if wanted]
        stranger = fragment(choose(self._pool).english).tokens
        reshaped = [f"{stranger[0]} {pair.english}", f"{pair.english} {stranger[-1]}"]
        reshaped.append(f"{' '.join(stranger[:3])}, {pair.english}")
        if len(content) > 1:
            reshaped.append(pair.english[tokens.spans[choose(content[1:])][0] :])
            reshaped.append(pair.english[: tokens.spans[choose(content[:-1])][1]])
        return self._wrong(pair, self._random.sample(reshaped, 2))

    def _wrong(self, pair: Pair, englishes: Sequence[str]) -> list[str]:
        right = self._right[fold_key(pair.chinese)]
        return [english for english in dict.fromkeys(englishes) if name_key(english) not in right]
