"""What the word links between a Chinese and an English name amount to, as numbers."""

from collections.abc import Mapping, Sequence
from itertools import compress, pairwise
from math import log
from typing import NamedTuple

import numpy as np

from .alignment import matching
from .fragments import LEGAL_FORMS, Fragment, stem
from .links import Link, Linker, is_legal_form

_RARE_WORD = -10.0


class Comparison(NamedTuple):
    """Missed words are weighed by how seldom a true pair misses them."""

    matching: float  # the paper's one-to-one alignment score, per Chinese word
    evidence: float
    total_evidence: float
    brand_evidence: float
    place_evidence: float
    strongest: float
    english_linked: float
    english_missed: float
    english_worst: float
    common_missed: float
    rare_missed: float
    first_linked: float
    last_linked: float
    english_words: float
    chinese_linked: float
    chinese_missed: float
    chinese_worst: float
    head_missed: float
    tail_missed: float
    place_missed: float
    brand_missed: float
    modifier_missed: float
    keyword_missed: float
    brand_linked: float
    has_parent: float
    own_linked: float
    own_missed: float
    chinese_words: float
    characters: float
    reordered: float
    legal_both: float
    legal_english_only: float
    legal_chinese_only: float
    numbers_missed: float
    opening: float  # how alike an unlinked word and an unlinked brand begin
    kindred: float
    nothing_linked: float
    swapped_field: float
    swapped_brand: float
    both_linked: float
    breaks: float


class _English(NamedTuple):
    chances: list[float]
    costs: list[float]
    evidence: dict[str, float]  # by chunk label
    strongest: float
    common: float
    rare: float
    strays: list[str]


class Habits(NamedTuple):
    """How words behave in true pairs."""

    # How often each has a counterpart. A Chinese word never counted takes its chunk label's rate.
    chinese: Mapping[str, float]
    english: Mapping[str, float]
    # The characters that an English stem goes with, though it may not translate them.
    company: Mapping[str, str]

    def _english_side(self, linker: Linker, english: Fragment, links: Sequence[Link | None]) -> _English:
        chances, costs, strays = [], [], []
        evidence = dict.fromkeys(("LC", "NC", "MC", "KC", ""), 0.0)
        strongest = common = rare = 0.0
        for word, link in compress(zip(english.words, links, strict=True), english.content):
            chance = link.chance if link else 0.0
            chances.append(chance)
            if link and link.strength > 0:
                evidence[linker.labels[link.start]] += min(link.strength, 8)
                strongest = max(strongest, min(link.strength, 10))
            else:
                strays.append(word)
            if chance < 0.97:
                costs.append((1 - chance) * -log(1 - self.english.get(stem(word), 0.6)))
                if linker.lexicon.background(word) > _RARE_WORD:
                    common += 1 - chance
                else:
                    rare += 1 - chance
        return _English(chances or [0.0], costs, evidence, strongest, common, rare, strays)

    def compare(self, linker: Linker, english: Fragment) -> Comparison:
        links = linker.align(english)
        side, cover = self._english_side(linker, english, links), coverage(linker, links)
        by_label = dict.fromkeys(("LC", "NC", "MC", "KC"), 0.0)
        costs, telling, brand, opening = [], [], 0.0, 0.0
        for (part, start, end), share in zip(linker.words, cover, strict=True):
            cost = (1 - share) * -log(1 - (self.chinese.get(part.key) or self.chinese.get(part.label, 0.6)))
            costs.append(cost)
            by_label[part.label] += cost
            if not is_legal_form(part.key):
                telling.append((share * (end - start), end - start))
            if part.label == "NC":
                brand = max(brand, share)
            if part.label in ("NC", "LC") and share < 0.5:
                opening = max([opening, *(linker.opens_like(start, word) for word in side.strays)])
        covered = [at for at, share in enumerate(cover) if share > 0.5] or [len(cover) // 2]
        order = [link.start for link in links if link]
        legal_english = not LEGAL_FORMS.isdisjoint(english.words)
        legal_chinese = len(telling) < len(cover)
        chances, evidence, characters = side.chances, sum(side.evidence.values()), set(linker.name.key)
        return Comparison(
            matching=matching(weights(linker, links)) / max(len(cover), 1) if order else 0.0,
            evidence=log(1 + evidence),
            total_evidence=evidence / 10,
            brand_evidence=log(1 + side.evidence["NC"]),
            place_evidence=log(1 + side.evidence["LC"]),
            strongest=side.strongest / 5,
            english_linked=sum(chances) / len(chances),
            english_missed=log(1 + sum(side.costs)),
            english_worst=max(side.costs, default=0) / 2,
            common_missed=log(1 + side.common),
            rare_missed=log(1 + side.rare),
            first_linked=chances[0],
            last_linked=chances[-1],
            english_words=log(len(chances)),
            chinese_linked=_share(telling),
            chinese_missed=log(1 + sum(costs)),
            chinese_worst=max(costs, default=0) / 2,
            head_missed=log(1 + sum(costs[: covered[0]])),
            tail_missed=log(1 + sum(costs[covered[-1] + 1 :])),
            place_missed=log(1 + by_label["LC"]),
            brand_missed=log(1 + by_label["NC"]),
            modifier_missed=log(1 + by_label["MC"]),
            keyword_missed=log(1 + by_label["KC"]),
            brand_linked=brand,
            has_parent=linker.first_own_word > 0,
            own_linked=_share(telling[linker.first_own_word :]),
            own_missed=log(1 + sum(costs[linker.first_own_word :])),
            chinese_words=log(max(len(cover), 1)),
            characters=log(max(linker.telling_characters, 1)),
            reordered=log(1 + sum(one > other for one, other in pairwise(order))),
            legal_both=legal_english and legal_chinese,
            legal_english_only=legal_english and not legal_chinese,
            legal_chinese_only=legal_chinese and not legal_english,
            numbers_missed=any(map(str.isdigit, side.strays)),
            opening=opening,
            nothing_linked=1 - max(chances),
            kindred=log(1 + sum(not characters.isdisjoint(self.company.get(stem(word), ())) for word in side.strays)),
            swapped_field=log(1 + side.common) * log(1 + by_label["MC"]),
            swapped_brand=log(1 + side.rare) * log(1 + by_label["NC"]),
            both_linked=_share(telling) * sum(chances) / len(chances),
            breaks=min(english.breaks(), 2),
        )


def _share(words: Sequence[tuple[float, int]]) -> float:
    return sum(linked for linked, _ in words) / max(sum(size for _, size in words), 1)


def coverage(linker: Linker, links: Sequence[Link | None]) -> list[float]:
    """For each Chinese word, the share of it that the links explain."""
    chances = [0.0] * len(linker.name.key)
    for link in filter(None, links):
        chance = link.chance
        for at in range(link.start, link.end):
            if chance > chances[at]:
                chances[at] = chance
    return [sum(chances[start:end]) / (end - start) for _, start, end in linker.words]


def weights(linker: Linker, links: Sequence[Link | None]) -> np.ndarray:
    """The bipartite graph: a row for each Chinese word and a column for each link."""
    table = np.zeros((len(linker.words), len(links)))
    for column, link in enumerate(links):
        if link:
            for row, (_, start, end) in enumerate(linker.words):
                if start < link.end and link.start < end:
                    table[row, column] = link.chance * (min(end, link.end) - max(start, link.start)) / (end - start)
    return table
