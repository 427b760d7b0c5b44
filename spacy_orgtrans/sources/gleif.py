"""GLEIF, the register of legal entity identifiers."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ..text.english import name_key
from ..text.fold import fold_key
from .base import Hit, Query, Stage
from .failures import SourceFailure
from .http import Request, Response
from .remote import RemoteSource
from .wording import is_latin, record, tidy

LEGAL, ALTERNATIVE, PREFERRED = "LEGAL", "ALTERNATIVE_LANGUAGE_LEGAL_NAME", "PREFERRED_ASCII_TRANSLITERATED_LEGAL_NAME"

_PINYIN = re.compile("youxian|gongsi|hehuoqiye")
_NARROW, _WIDE = str.maketrans("（）", "()"), str.maketrans("()", "（）")


@dataclass(kw_only=True)
class Gleif(RemoteSource):
    name = "gleif"
    stage = Stage.REGISTRY
    default_url = "https://api.gleif.org"
    default_pace = (60, 60.0)
    pairs = ("zh-en",)

    def search(self, query: Query) -> list[Hit]:
        # In a filter, a comma means "or" and a leading ! means "not".
        name = tidy(query.name.replace(",", " ")).lstrip("! ")
        for spelling in () if query.page else dict.fromkeys((name.translate(_NARROW), name.translate(_WIDE))):
            params = {"filter[entity.names]": spelling, "page[size]": 50}
            request = Request(f"{self.address}/api/v1/lei-records", params)
            if hits := self.fetch(request, lambda data: _records(query.name, data["data"])):
                return hits
        return []

    def headers(self, key: str) -> dict[str, str]:
        return {"Accept": "application/vnd.api+json"}

    def check(self, response: Response) -> None:
        super().check(response)
        if response.find("errors"):
            raise SourceFailure(f"the query was refused{self.detail(response)}")


def english_name(names: Iterable[tuple[str, str, str | None]]) -> str | None:
    """The best English among an entity's (name, type, language). The tags are unreliable, so script decides."""
    kinds = (LEGAL, ALTERNATIVE, PREFERRED)
    usable = [
        (not (language or "").startswith("en"), kinds.index(kind), name)
        for name, kind, language in names
        if kind in kinds and is_latin(name) and not _PINYIN.search(name_key(name))
    ]
    return min(usable)[2] if usable else None


def _records(name: str, items: Any) -> list[Hit]:
    active: list[Hit] = []
    inactive: list[Hit] = []
    for item in items:
        entity = item["attributes"]["entity"]
        others = [*(entity.get("otherNames") or ()), *(entity.get("transliteratedOtherNames") or ())]
        names = [
            (each["name"], each["type"], each.get("language"))
            for each in ({**entity["legalName"], "type": LEGAL}, *others)
        ]
        own = [text for text, kind, _ in names if kind in (LEGAL, ALTERNATIVE) and fold_key(text) == fold_key(name)]
        if own and (english := english_name(names)):
            hit = record(own[0], english, f"https://search.gleif.org/#/record/{item['id']}")
            (inactive if entity.get("status") == "INACTIVE" else active).append(hit)
    return active or inactive
