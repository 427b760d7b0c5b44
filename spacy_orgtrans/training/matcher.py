"""Fit the pair matcher on names that the lexicon never saw, against look-alikes and wrong boundaries."""

import random
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..lexicon.stored import write_part
from ..mining.fragments import fragment, stem
from ..mining.links import Linker
from ..mining.matcher import FORMAT, PART, Comparison, Habits, Matcher, coverage
from ..mining.zh_en import ChineseToEnglish
from ..text.english import name_key
from ..text.fold import fold_key, has_han
from .data import held_out, read_tsv

MIN_PAIRS = 20
ENOUGH_UNSEEN = 500
MAX_COUNTED = 20_000
MAX_FITTED = 4_000
HIDDEN = 24

_PULL = 4  # pairs' worth of belief in a label's rate, before a word's own count
_LEAST_COUNT = 4


class Pair(NamedTuple):
    chinese: str
    english: str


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
    rivals = _Rivals(pairs)
    unseen = sorted(unseen[:MAX_FITTED], key=lambda pair: fold_key(pair.chinese)[::-1])
    cases = [
        [habits.compare(linker, fragment(english)) for english in (pair.english, *rivals.of(pair))]
        for pair, linker in zip(unseen, _linkers(direction, unseen), strict=True)
    ]
    stored = {
        "chinese": habits.chinese,
        "english": habits.english,
        "layers": _fit_network([case for at, case in enumerate(cases) if at % 5]),
        "calibration": [1.0, 0.0],
        "dictionary_precision": _dictionary_precision(direction, pairs),
    }
    write_part(model / PART, FORMAT, {**stored, "calibration": _calibrate(Matcher(stored), cases[::5])})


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
    """Wrong English for a pair: the names of bodies that share its words, and its own name cut or run on."""

    def __init__(self, pairs: Sequence[Pair]) -> None:
        self._random = random.Random(0)
        self._pairs = pairs
        self._with_word = defaultdict(list)
        self._right = defaultdict(set)
        for pair in pairs:
            self._right[fold_key(pair.chinese)].add(name_key(pair.english))
            for word in dict.fromkeys(fragment(pair.english).words):
                self._with_word[word].append(pair)

    def of(self, pair: Pair) -> list[str]:
        """The first is a look-alike."""
        tokens, choose = fragment(pair.english), self._random.choice
        content = [at for at, wanted in enumerate(tokens.content) if wanted]
        alike: Counter[Pair] = Counter()
        for word in dict.fromkeys(tokens.words[at] for at in content):
            sharing = self._with_word[word]
            alike.update(self._random.sample(sharing, min(len(sharing), 200)))
        others = [choose(self._with_word[tokens.words[choose(content)]]) for _ in range(5)]
        others += [other for other, _ in alike.most_common(4)] + [choose(self._pairs) for _ in range(2)]
        # Another spelling of the same body is no rival.
        wrong = [other.english for other in others if not _same_body(pair, other)]
        stranger = fragment(choose(self._pairs).english).tokens
        reshaped = [f"{stranger[0]} {pair.english}", f"{pair.english} {stranger[-1]}"]
        reshaped.append(f"{' '.join(stranger[:3])}, {pair.english}")
        if len(content) > 1:
            reshaped.append(pair.english[tokens.spans[choose(content[1:])][0] :])
            reshaped.append(pair.english[: tokens.spans[choose(content[:-1])][1]])
        wrong += self._random.sample(reshaped, 2)
        return [
            english for english in dict.fromkeys(wrong) if name_key(english) not in self._right[fold_key(pair.chinese)]
        ]


def _same_body(one: Pair, other: Pair) -> bool:
    keys = fold_key(one.chinese), fold_key(other.chinese)
    return name_key(one.english) == name_key(other.english) or keys[0] == keys[1]


def _fit_network(cases: Sequence[Sequence[Comparison]]) -> list[Any]:
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.neural_network import MLPClassifier

    rows = np.array([comparison for case in cases for comparison in case], float)
    right = [not place for case in cases for place in range(len(case))]
    network = MLPClassifier((HIDDEN,), "tanh", solver="lbfgs", alpha=3.0, max_iter=300, random_state=0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        network.fit(rows, right)
    layers = network.coefs_[0], network.intercepts_[0], network.coefs_[1][:, 0], network.intercepts_[1][0]
    return [np.round(layer, 4).tolist() for layer in layers]


def _calibrate(matcher: Matcher, cases: Sequence[Sequence[Comparison]]) -> list[float]:
    """For pairs that are as often one body as two that share a word."""
    from sklearn.linear_model import LogisticRegression

    odds = [matcher.log_odds(case[:2]) for case in cases if len(case) > 1]
    fitted = LogisticRegression().fit(np.reshape(odds, (-1, 1)), [True, False] * len(odds))
    return [round(float(fitted.coef_[0, 0]), 4), round(float(fitted.intercept_[0]), 4)]


def _dictionary_precision(direction: ChineseToEnglish, pairs: Sequence[Pair]) -> float:
    right: defaultdict[str, bool] = defaultdict(bool)
    for chinese, english in pairs:
        if entries := direction.phrases.entries(fold_key(chinese)):
            right[fold_key(chinese)] |= name_key(english) in map(name_key, entries)
    return round((sum(right.values()) + 3) / (len(right) + 4), 3)
