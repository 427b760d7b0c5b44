"""Fit the pair matcher on names that the lexicon never saw, against look-alikes and wrong boundaries."""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..lexicon.stored import write_part
from ..mining.zh_en.comparison import Comparison, Habits, coverage
from ..mining.zh_en.direction import ChineseToEnglish
from ..mining.zh_en.fragments import fragment, stem
from ..mining.zh_en.links import Linker
from ..mining.zh_en.matcher import FORMAT, PART, Network
from ..mining.zh_en.page import stems_of
from ..mining.zh_en.senses import Lexicon, Senses
from ..records import Name
from ..text.english import name_key
from ..text.fold import fold_key, has_han
from .data import held_out, read_tsv
from .network import fit_network
from .rivals import Pair, Rivals

MIN_PAIRS = 20
ENOUGH_UNSEEN = 500
MAX_COUNTED = 12_000
MAX_FITTED = 4_000

_SEEN_OF_KIND = {"company": 2000, "education": 800, "": 100}
_LIFT = 8
_STRANGERS_MET = 100  # any real list holds far more strangers than look-alikes
_PULL = 4  # pairs' worth of belief in a label's rate, before a word's own count
_LEAST_COUNT = 4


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
    # Unseen names are few, so seen ones join them with their brands forgotten. Only unseen ones calibrate.
    unseen = sorted(unseen[:MAX_FITTED], key=lambda pair: fold_key(pair.chinese)[::-1])
    checked = unseen[::4]
    fitted = [pair for at, pair in enumerate(unseen) if at % 4] + _spread(data, pairs)
    chosen = set(fitted)
    counted = [pair for pair in pairs if not held_out(pair.chinese) and pair not in chosen]
    habits = _count_habits(direction, counted[:MAX_COUNTED], _company(counted))
    rivals = Rivals([*checked, *fitted], pairs)
    cases = []
    for pair, name in zip(fitted + checked, direction.parse([pair.chinese for pair in fitted + checked]), strict=True):
        linker = (
            Linker(name, direction.lexicon) if held_out(pair.chinese) else forgetful_linker(name, direction.lexicon)
        )
        groups = [pair.english], rivals.look_alikes(pair, linker), rivals.strangers(pair), rivals.reshaped(pair)
        cases.append(Case(*([habits.compare(linker, fragment(english)) for english in group] for group in groups)))
    fitting = cases[: len(fitted)]
    among_others = [[(case.right, 1), (case.others, 1), (case.strangers, _STRANGERS_MET)] for case in fitting]
    same = fit_network(among_others, hidden=10, penalty=8, listwise=1, pointwise=0.02)
    on_a_page = [[(case.right + case.others[::2] + case.strangers[::3] + case.reshaped, 1)] for case in fitting]
    stored = {
        **habits._asdict(),
        "same": same,
        "whole": fit_network(on_a_page, hidden=16, penalty=3, listwise=0, pointwise=1),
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


def _count_habits(direction: ChineseToEnglish, pairs: Sequence[Pair], company: dict[str, str]) -> Habits:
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

    return Habits(rates(chinese), rates(english), company)


def _company(pairs: Sequence[Pair]) -> dict[str, str]:
    """For each English stem, the characters that are far commoner in its names than in others."""
    characters: Counter[str] = Counter()
    stems: Counter[str] = Counter()
    together: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for pair in pairs:
        present = sorted(set(fold_key(pair.chinese)))
        characters.update(present)
        for root in stems_of(pair.english):
            stems[root] += 1
            together[root].update(present)
    company = {
        root: "".join(
            char
            for char, count in together[root].most_common(30)
            if count >= 3 and count * len(pairs) > _LIFT * stems[root] * characters[char]
        )
        for root in sorted(stems)
        if stems[root] >= _LEAST_COUNT
    }
    return {root: chars for root, chars in company.items() if chars}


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
