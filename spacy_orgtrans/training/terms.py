"""Learns how English words are rendered inside Chinese compounds, by EM over the ways to cut each compound."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, pairwise

import numpy as np

from ..lexicon.terms import Counts, dictionary, english_words, is_chinese_word
from ..text.english import FUNCTION_WORDS
from ..text.fold import fold_key

MAX_WORDS = 3
MAX_PART = 5  # characters
ITERATIONS = 6
PRIOR_STRENGTH = 2.0
REORDERED = 0.1
MIN_COUNT = 0.3

Compound = tuple[tuple[str, ...], str]

_NOTE = re.compile(r"\s*\(.*\)")


def compounds(pairs: Iterable[tuple[str, str]]) -> list[Compound]:
    """Of Chinese-English pairs, those with a few content words, which are put in Chinese order: the head last."""
    kept = []
    for chinese, english in pairs:
        key, words = fold_key(_NOTE.sub("", chinese)), english_words(_NOTE.sub("", english))
        if "of" in words:
            words = words[words.index("of") :] + words[: words.index("of")]
        words = [word for word in words if word not in FUNCTION_WORDS]
        fits = 0 < len(words) <= min(MAX_WORDS, len(key)) and len(key) <= MAX_PART * len(words)
        if fits and is_chinese_word(key) and "," not in english and all(map(str.isalpha, words)):
            kept.append((tuple(words), key))
    return list(dict.fromkeys(kept))


def learn_terms(known: Sequence[Compound]) -> Counts:
    """Each compound is scored without its own counts, so that a cut needs support from elsewhere."""
    ids: dict[tuple[str, str], int] = {}
    links, heads, cut_of, compound_of = [], [], [], []
    order: list[float] = []
    for number, (words, chinese) in enumerate(known):
        for parts, reordered in _cuts(len(words), chinese):
            for at, couple in enumerate(zip(words, parts, strict=True)):
                links.append(ids.setdefault(couple, len(ids)))
                heads.append(-1 if len(words) == 1 else at == len(words) - 1)
                cut_of.append(len(order))
            compound_of.append(number)
            order.append(REORDERED if reordered else 1.0)
    if not links:
        return {}
    link, head, cut, compound = map(np.array, (links, heads, cut_of, compound_of))
    word = np.unique([english for english, _ in ids], return_inverse=True)[1][link]
    prior = PRIOR_STRENGTH * np.array([_prior(*each) for each in ids])[link]
    own = np.unique(compound[cut] * len(ids) + link, return_inverse=True)[1]
    # Many pairs are not translated word by word: they go to this rival explanation.
    unrelated = np.array([_chance_of(chinese) for _, chinese in known])
    expected = np.zeros(len(link))
    for _ in range(ITERATIONS):
        others = np.maximum(np.bincount(link, expected)[link] - np.bincount(own, expected)[own], 0)
        chance = (others + prior) / (np.bincount(word, expected)[word] + PRIOR_STRENGTH)
        likelihood = np.exp(np.bincount(cut, np.log(chance))) * order
        expected = (likelihood / (np.bincount(compound, likelihood, len(known)) + unrelated)[compound])[cut]
    before, last, alone = (np.bincount(link, expected * (head == role), len(ids)) for role in (0, 1, -1))
    vocabulary = {word for words, _ in known if len(words) > 1 for word in words}
    counts: dict[str, dict[str, list[float]]] = {}
    for (english, chinese), at in ids.items():
        # A word that is only ever a whole title is left out.
        if before[at] + last[at] + alone[at] * (english in vocabulary) >= MIN_COUNT:
            roles = [round(float(count[at] + alone[at] / 2), 1) for count in (before, last)]
            counts.setdefault(english, {})[chinese] = roles
    return counts


def _cuts(words: int, chinese: str) -> Iterator[tuple[list[str], bool]]:
    for inner in combinations(range(1, len(chinese)), words - 1):
        parts = [chinese[start:end] for start, end in pairwise((0, *inner, len(chinese)))]
        if max(map(len, parts)) <= MAX_PART:
            yield parts, False
            if words == 2:
                yield parts[::-1], True


def _prior(english: str, chinese: str) -> float:
    gloss = dictionary().glosses.get(chinese)
    if gloss is None:
        return _chance_of(chinese)
    return 0.1 if english in gloss else max(_chance_of(chinese), 1e-5)


def _chance_of(chinese: str) -> float:
    return 0.2 * 1000.0 ** -len(chinese)
