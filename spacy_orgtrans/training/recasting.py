"""More examples from few pages: a real page, with an unseen pair of the same kind in place of its own."""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ..mining.zh_en.fragments import literal_pattern
from ..sources.base import Hit
from ..sources.passages import folded_text
from ..text.english import name_key
from ..text.fold import fold_key
from .data import held_out, read_tsv
from .seeds import Seed

PAGES_KEPT = 6


class Understudies:
    """The pairs that the lexicon never saw, by the last two characters of their names."""

    def __init__(self, data: Path) -> None:
        self._random = random.Random(0)
        self._by_ending = defaultdict(list)
        for row in read_tsv(data / "names" / "train.tsv"):
            # Registers write in capitals, which would make case a false cue.
            if held_out(row["zh"]) and not row["en"].isupper():
                self._by_ending[fold_key(row["zh"])[-2:]].append((row["zh"], row["en"]))
        self._everyone = [pair for pairs in self._by_ending.values() for pair in pairs]

    def recast(self, seed: Seed, hits: Sequence[Hit], count: int) -> Iterator[tuple[Seed, list[Hit]]]:
        key = fold_key(seed.name)
        patterns = [literal_pattern(answer) for answer in sorted(seed.answers, key=lambda each: (-len(each), each))]
        written = [hit for hit in hits if any(pattern.search(hit.text) for pattern in patterns)]
        alike = self._by_ending[key[-2:]]
        pool = alike if len(alike) >= count else self._everyone
        for chinese, english in self._random.sample(pool, min(count, len(pool))) if written else ():
            # Most names are on few pages, so the well-known ones lend only some of theirs.
            chosen = self._random.sample(written, min(len(written), self._random.choice((1, 1, 1, 2, 3))))
            chosen += [hit for hit in hits if hit not in written][: self._random.randrange(PAGES_KEPT)]
            recast = []
            for hit in chosen:
                text = hit.text
                for start, end in reversed(list(folded_text(text).find(key))):
                    text = text[:start] + "\0" + text[end:]
                for pattern in patterns:
                    text = pattern.sub(lambda found: "\1" if not found[0].isupper() else "\2", text)
                text = text.replace("\0", chinese).replace("\1", english).replace("\2", english.upper())
                recast.append(replace(hit, text=text, title=""))
            yield Seed(chinese, frozenset({name_key(english)}), "recast"), recast
