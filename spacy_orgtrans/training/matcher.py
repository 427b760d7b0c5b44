"""Fit the pair matcher on names that the lexicon never saw, against look-alikes and wrong boundaries."""

import random
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from heapq import nlargest
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..lexicon.stored import write_part
from ..mining.comparison import Comparison, Habits, coverage
from ..mining.fragments import fragment, stem
from ..mining.links import Linker
from ..mining.matcher import FORMAT, PART, Network
from ..mining.page import content_words, stems_of
from ..mining.senses import Lexicon, Senses
from ..mining.zh_en import ChineseToEnglish
from ..records import Name
from ..text.english import name_key
from ..text.fold import fold_key, has_han
from .data import held_out, read_tsv

MIN_PAIRS = 20
ENOUGH_UNSEEN = 500
MAX_COUNTED = 12_000
MAX_FITTED = 4_000
LOOK_ALIKES = 10
STRANGERS = 10
HIDDEN = 16

_SEEN_OF_KIND = {"company": 2000, "education": 800, "": 100}
_STRANGERS_MET = 4  # any real list holds far more strangers than look-alikes
_PULL = 4  # pairs' worth of belief in a label's rate, before a word's own count
_LEAST_COUNT = 4


class Pair(NamedTuple):
    chinese: str
    english: str


class Case(NamedTuple):
    right: list[Comparison]
    others: list[Comparison]
    strangers: list[Comparison]
    reshaped: list[Comparison]


def train(data: Path, model: Path) -> None:
    rows = read_tsv(data / "names" / "train.tsv")
    pairs = [Pair(row["zh"], row["en"]) for row in rows if has_han(row["zh"]) and any(fragment(row["en"]).content)]
    if len(pairs) < MIN_PAIRS:
        return
    random.Random(0).shuffle(pairs)
    direction = ChineseToEnglish(model)
    unseen = [pair for pair in pairs if held_out(pair.chinese)]
    if len(unseen) < ENOUGH_UNSEEN:
        unseen += [pair for pair in pairs if not held_out(pair.chinese)][:ENOUGH_UNSEEN]
    habits = _count_habits(direction, [pair for pair in pairs if not held_out(pair.chinese)][:MAX_COUNTED])
    # Unseen names are few, so seen ones join them with their brands forgotten. Only unseen ones calibrate.
    unseen = sorted(unseen[:MAX_FITTED], key=lambda pair: fold_key(pair.chinese)[::-1])
    checked = unseen[::4]
    fitted = [pair for at, pair in enumerate(unseen) if at % 4] + _spread(data, pairs)
    rivals = _Rivals([*checked, *fitted], pairs)
    cases = []
    for pair, name in zip(fitted + checked, direction.parse([pair.chinese for pair in fitted + checked]), strict=True):
        linker = (
            Linker(name, direction.lexicon) if held_out(pair.chinese) else forgetful_linker(name, direction.lexicon)
        )
        groups = [pair.english], rivals.look_alikes(pair, linker), rivals.strangers(pair), rivals.reshaped(pair)
        cases.append(Case(*([habits.compare(linker, fragment(english)) for english in group] for group in groups)))
    fitting = cases[: len(fitted)]
    same = _fit_network([case.right + case.others + case.strangers * _STRANGERS_MET for case in fitting])
    stored = {
        "chinese": habits.chinese,
        "english": habits.english,
        "same": same,
        "whole": _fit_network(
            [case.right + case.others[::2] + case.strangers[::2] + case.reshaped for case in fitting]
        ),
        "calibration": _calibrate(Network(same), cases[len(fitted) :]),
        "dictionary_precision": _dictionary_precision(direction, pairs),
    }
    write_part(model / PART, FORMAT, stored)


def forgetful_linker(name: Name, lexicon: Lexicon) -> Linker:
    """As if the lexicon had never seen the name: without its own entry and its brand's."""
    brands = [word.key for word in name.words if word.label == "NC" and len(word.key) > 1]

    def senses(key: str) -> Senses | None:
        return None if key == name.key or any(brand in key for brand in brands) else lexicon.senses(key)

    forgetful = copy(lexicon)
    forgetful.senses = senses  # type: ignore[assignment]
    return Linker(name, forgetful)


def _spread(data: Path, pairs: Sequence[Pair]) -> list[Pair]:
    """Seen pairs, so many of each kind of body, since one register would otherwise be most of them."""
    kinds = {row["zh"]: row.get("kind", "") for row in read_tsv(data / "names" / "train.tsv")}
    taken: Counter[str] = Counter()
    chosen = []
    for pair in pairs:
        kind = kinds[pair.chinese]
        if not held_out(pair.chinese) and taken[kind] < _SEEN_OF_KIND.get(kind, _SEEN_OF_KIND[""]):
            taken[kind] += 1
            chosen.append(pair)
    return chosen


def _linkers(direction: ChineseToEnglish, pairs: Sequence[Pair]) -> Iterator[Linker]:
    return (Linker(name, direction.lexicon) for name in direction.parse([pair.chinese for pair in pairs]))


def _count_habits(direction: ChineseToEnglish, pairs: Sequence[Pair]) -> Habits:
    chinese: defaultdict[str, list[float]] = defaultdict(list)
    english: defaultdict[str, list[float]] = defaultdict(list)
    for pair, linker in zip(pairs, _linkers(direction, pairs), strict=True):
        tokens = fragment(pair.english)
        links = linker.align(tokens)
        for (word, _, _), share in zip(linker.words, coverage(linker, links), strict=True):
            chinese[word.key].append(share)
            chinese[word.label].append(share)
        for key, content, link in zip(tokens.words, tokens.content, links, strict=True):
            if content:
                english[stem(key)].append(link.chance if link else 0.0)

    def rates(seen: dict[str, list[float]]) -> dict[str, float]:
        return {
            key: round(min((sum(shares) + 0.6 * _PULL) / (len(shares) + _PULL), 0.98), 2)
            for key, shares in sorted(seen.items())
            if len(shares) >= _LEAST_COUNT
        }

    return Habits(rates(chinese), rates(english))


class _Rivals:
    """Wrong English for a pair: other bodies' names, and its own cut short or run on."""

    def __init__(self, pool: Sequence[Pair], known: Sequence[Pair]) -> None:
        self._random = random.Random(0)
        self._pool = pool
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
        return self._wrong(pair, [self._pool[at].english for at in chosen])

    def strangers(self, pair: Pair) -> list[str]:
        return self._wrong(pair, [other.english for other in self._random.sample(self._pool, STRANGERS)])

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


def _fit_network(cases: Sequence[Sequence[Comparison]]) -> list[Any]:
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.neural_network import MLPClassifier

    rows = np.array([comparison for case in cases for comparison in case], float)
    right = [not place for case in cases for place in range(len(case))]
    network = MLPClassifier((HIDDEN,), "tanh", solver="lbfgs", alpha=3.0, max_iter=200, random_state=0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        network.fit(rows, right)
    layers = network.coefs_[0], network.intercepts_[0], network.coefs_[1][:, 0], network.intercepts_[1][0]
    return [np.round(layer, 4).tolist() for layer in layers]


def _calibrate(network: Network, cases: Sequence[Case]) -> list[float]:
    """For pairs that are as often one body as two look-alikes."""
    from sklearn.linear_model import LogisticRegression

    choose = random.Random(0).choice
    odds = [network.log_odds([*case.right, choose(case.others)]) for case in cases if case.others]
    fitted = LogisticRegression().fit(np.reshape(odds, (-1, 1)), [True, False] * len(odds))
    return [round(float(fitted.coef_[0, 0]), 4), round(float(fitted.intercept_[0]), 4)]


def _dictionary_precision(direction: ChineseToEnglish, pairs: Sequence[Pair]) -> float:
    right: defaultdict[str, bool] = defaultdict(bool)
    for chinese, english in pairs:
        if entries := direction.phrases.entries(fold_key(chinese)):
            right[fold_key(chinese)] |= name_key(english) in map(name_key, entries)
    return round((sum(right.values()) + 3) / (len(right) + 4), 3)
