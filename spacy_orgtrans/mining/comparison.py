"""What the word links between a Chinese and an English name amount to, as numbers."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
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
    breaks: float


class Habits:
    """How often each word has a counterpart in true pairs. A word never counted takes its chunk label's rate."""

    def __init__(self, chinese: Mapping[str, float], english: Mapping[str, float]) -> None:
        self.chinese = chinese
        self.english = english

    def compare(self, linker: Linker, english: Fragment) -> Comparison:
        links = linker.align(english)
        cover = coverage(linker, links)
        chances, evidence, strongest = [], 0.0, 0.0
        evidence_for = dict.fromkeys(("LC", "NC", "MC", "KC", ""), 0.0)
        missed = worst = common = rare = numbers = 0.0
        for word, content, link in zip(english.words, english.content, links, strict=True):
            if content:
                chance = link.chance if link else 0.0
                chances.append(chance)
                if link and link.strength > 0:
                    evidence += min(link.strength, 8)
                    evidence_for[linker.labels[link.start]] += min(link.strength, 8)
                    strongest = max(strongest, min(link.strength, 10))
                if chance < 0.97:
                    cost = (1 - chance) * -log(1 - self.english.get(stem(word), 0.6))
                    missed, worst = missed + cost, max(worst, cost)
                    if linker.lexicon.background(word) > _RARE_WORD:
                        common += 1 - chance
                    else:
                        rare += 1 - chance
                    numbers += word.isdigit() and not link
        by_label = dict.fromkeys(("LC", "NC", "MC", "KC"), 0.0)
        costs, brand, linked, characters = [], 0.0, 0.0, 0
        for (part, start, end), share in zip(linker.words, cover, strict=True):
            cost = (1 - share) * -log(1 - (self.chinese.get(part.key) or self.chinese.get(part.label, 0.6)))
            costs.append(cost)
            by_label[part.label] += cost
            if not is_legal_form(part.key):
                linked, characters = linked + share * (end - start), characters + end - start
            if part.label == "NC":
                brand = max(brand, share)
        own = [
            (share, end - start)
            for (part, start, end), share in zip(linker.words, cover, strict=True)
            if not is_legal_form(part.key)
        ][linker.first_own_word :]
        covered = [at for at, share in enumerate(cover) if share > 0.5] or [len(cover) // 2]
        order = [link.start for link in links if link]
        legal_english = any(word in LEGAL_FORMS for word in english.words)
        legal_chinese = characters < sum(end - start for _, start, end in linker.words)
        chances = chances or [0.0]
        return Comparison(
            matching=matching(weights(linker, links)) / max(len(cover), 1) if order else 0.0,
            evidence=log(1 + evidence),
            total_evidence=evidence / 10,
            brand_evidence=log(1 + evidence_for["NC"]),
            place_evidence=log(1 + evidence_for["LC"]),
            strongest=strongest / 5,
            english_linked=sum(chances) / len(chances),
            english_missed=log(1 + missed),
            english_worst=worst / 2,
            common_missed=log(1 + common),
            rare_missed=log(1 + rare),
            first_linked=chances[0],
            last_linked=chances[-1],
            english_words=log(len(chances)),
            chinese_linked=linked / max(characters, 1),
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
            own_linked=sum(share * size for share, size in own) / max(sum(size for _, size in own), 1),
            own_missed=log(1 + sum(costs[linker.first_own_word :])),
            chinese_words=log(max(len(cover), 1)),
            characters=log(max(characters, 1)),
            reordered=log(1 + sum(one > other for one, other in pairwise(order))),
            legal_both=legal_english and legal_chinese,
            legal_english_only=legal_english and not legal_chinese,
            legal_chinese_only=legal_chinese and not legal_english,
            numbers_missed=min(numbers, 1),
            breaks=min(english.breaks(), 2),
        )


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
