"""Brands from a company register of millions of rows, by a quick alignment that peels known words off both ends."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import product

from ...lexicon.phrases import GROUPS, Use
from ...lexicon.pinyin import readings
from ...text.english import LEGAL_WORDS
from ...text.fold import HAN, fold_key
from .tally import Tally

_HK = GROUPS.index("hk")
_BRAND = re.compile(f"[{HAN}]{{2,4}}")
_WORDS = re.compile(r"[a-z][a-z']*")
_LEGAL = re.compile("(?:股份)?有限公司$|[()]")
_CANTONESE = re.compile(
    "(?:[bpmfdtnlgkhwsyj]|ng|[gk]w|ch|ts|sz|sh)?"
    "(?:a[hiu]?|e[ei]?|i[u]?|o[iuowy]?|u[ie]?|[aiu]m|(?:[aiou]|oo|ue)[nt]|(?:[aeiou]|eu|oo)(?:ng|k)|[ai]p|ick)"
)


class RegisterBrands:
    def __init__(self, tally: Tally, trades: set[str]) -> None:
        """`tally` tells what the words around a brand are in English."""
        self._english: dict[str, frozenset[str]] = {}
        self._places: set[str] = set()
        everywhere = Counter[str]()
        for key, sightings in tally.phrases.items():
            seen = {
                (use, english): n for (use, english, group), n in sightings.items() if group == _HK and use != "brand"
            }
            is_place = any(use == "place" for use, _ in seen)
            if len(key) > 1 and sum(seen.values()) >= 3 and (is_place or key in trades or key in ("集团", "控股")):
                self._english[key] = frozenset(word for _, english in seen for word in _words(english))
                everywhere.update({english: n for (_, english), n in seen.items()})
                if is_place:
                    self._places.add(key)
        self._never_brands = {english for english, _ in everywhere.most_common(60)} | {"kong"}

    def count_into(self, tally: Tally, rows: Iterable[tuple[str, str]]) -> None:
        brands: dict[str, Counter[str]] = defaultdict(Counter)
        for chinese, english in rows:
            if found := self._brand_of(chinese, english):
                brands[found[0]][found[1]] += 1
        for key, seen in brands.items():
            for english, count in seen.items():
                for char, use, value in _character_facts(key, english):
                    tally.phrases[char][use, value, _HK] += count
            _keep_repeated(tally, key, seen)

    def _brand_of(self, chinese: str, english: str) -> tuple[str, str] | None:
        key, peeled = _LEGAL.sub("", fold_key(chinese)), []
        for size in (3, 2):
            if key[:size] in self._places and len(key) >= size + 2:
                peeled.append(self._english[key[:size]])
                key = key[size:]
                break
        while size := next((n for n in (3, 2, 4) if len(key) >= n + 2 and key[-n:] in self._english), 0):
            peeled.append(self._english[key[-size:]])
            key = key[:-size]
        words = [word for word in _words(english) if word not in LEGAL_WORDS]
        if not _BRAND.fullmatch(key) or any(known.isdisjoint(words) for known in peeled):
            return None
        rest = [word for word in words if not any(word in known for known in peeled)]
        if 1 <= len(rest) <= len(key) and self._never_brands.isdisjoint(rest):
            return key, " ".join(rest)
        return None


def _words(english: str) -> list[str]:
    return _WORDS.findall(english.lower().replace("h.k.", "hk "))


def _keep_repeated(tally: Tally, key: str, seen: Counter[str]) -> None:
    """An English that only one company chose says little. Those count together, under "", as the unforeseen."""
    by_letters = Counter[str]()
    for english, count in seen.items():
        by_letters[english.replace(" ", "")] += count
    if max(by_letters.values()) > 1:
        for english, count in seen.items():
            tally.phrases[key]["brand", english if by_letters[english.replace(" ", "")] > 1 else "", _HK] += count


@cache
def _is_cantonese(word: str) -> bool:
    return _CANTONESE.fullmatch(word) is not None


def _character_facts(key: str, english: str) -> Iterator[tuple[str, Use, str]]:
    words, letters = english.split(), english.replace(" ", "").replace("'", "")
    spelt = next((parts for parts in product(*map(readings, key)) if "".join(parts) == letters), None)
    manner: Use | None = None
    if spelt:
        manner, words = "pinyin", list(spelt)
    elif len(words) == len(key):
        sounds = sum(map(_is_cantonese, words))
        manner = (
            "cantonese"
            if sounds == len(words)
            else "meaning"
            if not any(w in readings(c) for c, w in zip(key, words, strict=True))
            else None
        )
    for at, char in enumerate(key):
        yield char, "manner", manner or "other"
        if manner:
            yield char, manner, words[at]
