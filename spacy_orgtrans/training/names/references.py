"""What dictionaries and lists say before any pair is aligned: places, CC-CEDICT, and Wikipedia titles."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from enum import IntEnum
from pathlib import Path

from ...lexicon import cedict
from ...structure.vocabulary import keywords, split_place, terms
from ...text.english import FUNCTION_WORDS
from ...text.fold import all_han, fold_key
from ..data import read_tsv

_QUALIFIER = re.compile(r"\s*[(,（].*")
_DIVISION = re.compile(
    r"^(?:City|Province|County|Municipality|State) of |"
    r" (?:City|Province|County|District|Prefecture|Municipality|Region|Oblast|State|Township|Town|Sheng|Shi|Department|"
    r"Governorate|Subdistrict|League|Banner|New Area|(?:\w+ )*Autonomous \w+)$",
    re.IGNORECASE,
)
_CEDICT_PLACE = re.compile(r"(.+?) (?:county|district|city|province|prefecture|township|town)\b", re.IGNORECASE)
_OFF_MAINLAND = ("香港", "九龙", "新界", "澳门", "台湾", "台北", "台中", "台南", "台东", "高雄", "新北", "新竹")
_LATIN_NAME = re.compile(r"[A-ZÀ-Ž][A-Za-zÀ-ž' .\-]+")


class Rank(IntEnum):
    """How surely a string is a place when it turns up in a name."""

    TOWN = 1
    FOREIGN = 2
    COUNTY = 3
    MAJOR = 4


_RANK_OF_KIND = {
    **dict.fromkeys(("country", "province", "prefecture"), Rank.MAJOR),
    **dict.fromkeys(("city/county", "district", "city:HK", "city:TW"), Rank.COUNTY),
    "city:CN": Rank.TOWN,
}


class References:
    def __init__(self, data: Path | None) -> None:
        """Without a data folder, only CC-CEDICT and our own lists."""
        self.place_ranks: dict[str, Rank] = {}
        self.places: dict[str, Counter[str]] = defaultdict(Counter)
        self.senses: dict[str, list[str]] = defaultdict(list)
        self.proper_senses: dict[str, list[str]] = defaultdict(list)
        self.titles: dict[str, Counter[str]] = defaultdict(Counter)
        self.common_english: set[str] = set(FUNCTION_WORDS)
        self._mainland = {
            "中国",
            "中华",
            "华东",
            "华南",
            "华北",
            "华中",
            "华西",
            "东北",
            "西北",
            "西南",
            "东南",
            "中南",
        }
        self._read_dictionary()
        self._read_regions()
        if data:
            self._read_places(data / "names" / "places.tsv")
            for key, english in _title_parts(data / "names" / "titles.tsv"):
                self.titles[key][english] += 1

    def is_common(self, key: str) -> bool:
        return key in self.senses or key in terms()

    def on_mainland(self, key: str) -> bool:
        return key in self._mainland or split_place(key)[0] in self._mainland

    def translations(self) -> Iterator[tuple[str, str]]:
        for key, term in terms().items():
            yield from ((key, english) for english in term.english)
        for table in (self.senses, self.proper_senses, self.places, self.titles):
            for key, englishes in table.items():
                yield from ((key, english) for english in englishes)

    def _read_dictionary(self) -> None:
        for entry in cedict.entries():
            key = fold_key(entry.simplified)
            for sense in entry.senses:
                if not entry.is_proper:
                    self.common_english.update(word for word in sense.split() if word.islower())
                    if sense.count(" ") < 4:
                        self.senses[key].append(sense)
                elif (place := _CEDICT_PLACE.match(sense)) and len(key) > 1 and _LATIN_NAME.fullmatch(place[1]):
                    self._add_place(key, place[1].split(" or ")[0], Rank.TOWN, 1)
                elif len(key) > 1 and _is_title_case(sense):
                    self.proper_senses[key].append(sense)

    def _read_places(self, path: Path) -> None:
        for row in read_tsv(path):
            rank = _RANK_OF_KIND.get(row.get("kind", ""), Rank.FOREIGN)
            english = _QUALIFIER.sub("", row["en"]).replace("’", "'").replace("‘", "'")
            # GeoNames files a Chinese town under the names of its neighbours too.
            weight = 1 if rank == Rank.TOWN else 3 if rank == Rank.FOREIGN else 8
            key = fold_key(_QUALIFIER.sub("", row["zh"]))
            self._add_place(key, english, rank, weight)
            if row.get("kind") in ("province", "prefecture", "city/county") and not key.startswith(_OFF_MAINLAND):
                self._mainland.add(split_place(key)[0])

    def _read_regions(self) -> None:
        for key, term in terms().items():
            if term.kind == "region":
                for place, english in enumerate(term.english):
                    self._add_place(key, english, Rank.MAJOR, 100 // (place + 1))

    def _add_place(self, key: str, english: str, rank: Rank, weight: int) -> None:
        if len(key) < 2 or not _LATIN_NAME.fullmatch(english):
            return
        own_name, suffix = split_place(key)
        if suffix and key not in terms():
            self.places[own_name][_DIVISION.sub("", english)] += weight
            self.place_ranks[own_name] = max(rank, self.place_ranks.get(own_name, rank))
        self.places[key][english if key in terms() or not suffix else _DIVISION.sub("", english)] += weight
        if "自治" in suffix or "行政" in suffix:
            self.places[key][english] += weight
        self.place_ranks[key] = max(rank, self.place_ranks.get(key, rank))


def _is_title_case(english: str) -> bool:
    return all(not word.islower() or word in FUNCTION_WORDS for word in english.split())


def _title_parts(path: Path) -> Iterator[tuple[str, str]]:
    """Short terms and the single names of people; never the title of an organization."""
    endings = tuple(keywords())
    for row in read_tsv(path):
        key, english = fold_key(_QUALIFIER.sub("", row["zh"])), _QUALIFIER.sub("", row["en"])
        if not _LATIN_NAME.fullmatch(english):
            continue
        parts, words = key.split("·"), english.split()
        if len(parts) > 1 and len(parts) == len(words):
            found = list(zip(parts, words, strict=True))
        elif len(parts) > 1 and len(words) > 1:
            found = [(parts[-1], words[-1])]
        elif len(words) <= 2 and not (len(words) == 2 and key.endswith(endings)):
            found = [(key, english)]
        else:
            continue
        yield from ((zh, en) for zh, en in found if 2 <= len(zh) <= 7 and all_han(zh))
