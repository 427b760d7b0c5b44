"""Wikidata: the label or official name of the item that bears this very name."""

import re
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..text.fold import fold_key
from .base import Hit, Query
from .wikimedia import Wikimedia, is_legal_name_of
from .wording import is_in_language, other_script, record, tidy

MAX_ITEMS = 5
OFFICIAL_NAME, END_TIME, INSTANCE_OF = "P1448", "P582", "P31"
HUMAN, DISAMBIGUATION, CATEGORY, ARTICLE = "Q5", "Q4167410", "Q4167836", "Q13442814"

_CODES = {
    "zh": ("zh-hans", "zh-cn", "zh", "zh-hant", "zh-tw", "zh-hk"),
    "en": ("en", "mul"),
    "ko": ("ko",),
}
_ITEM = re.compile(r"Q[1-9]\d*")
_ACRONYM = re.compile("[A-Z][A-Z&]{1,7}")


@dataclass(kw_only=True)
class Wikidata(Wikimedia):
    name = "wikidata"
    default_url = "https://www.wikidata.org"

    def search(self, query: Query) -> list[Hit]:
        if query.page:
            return []
        name = tidy(query.name)
        items = self._items(name)
        if not items and (converted := other_script(name)) != name:
            items = self._items(converted)
        if not items:
            return []
        params = {
            "action": "wbgetentities",
            "ids": "|".join(items[:MAX_ITEMS]),
            "props": "labels|aliases|claims",
            "languages": "|".join(_CODES[self.language] + _CODES[self.target_language]),
        }
        return self.call(
            params, lambda data: list(filter(None, map(partial(self._record, name), data["entities"].values())))
        )

    def _items(self, name: str) -> list[str]:
        """The service matches prefixes, so most of what it lists is something else."""

        def read(data: Any) -> list[str]:
            same = (item["id"] for item in data["search"] if fold_key(item["match"]["text"]) == fold_key(name))
            return list(filter(_ITEM.fullmatch, same))

        params = {"action": "wbsearchentities", "search": name, "language": self.language, "type": "item", "limit": 20}
        return self.call(params, read)

    def _record(self, name: str, entity: Any) -> Hit | None:
        unwanted = {DISAMBIGUATION, CATEGORY, ARTICLE} | ({HUMAN} if self.target_language == "en" else set())
        if any(kind["id"] in unwanted for kind in _values(entity, INSTANCE_OF)):
            return None
        labels, official = _labels(entity, self.target_language), _official_names(entity, self.target_language)
        own_labels, key = _labels(entity, self.language), fold_key(name)
        is_official = key in map(fold_key, _official_names(entity, self.language))
        is_legal = not _is_former(key, entity) and any(is_legal_name_of(name, label) for label in own_labels)
        if key in map(fold_key, own_labels):
            translations = labels + official
        elif is_official or is_legal:
            translations = official + labels
        else:
            return None
        aliases = (alias["value"] for alias in (entity.get("aliases") or {}).get(self.target_language, ()))
        acronym = next(filter(_ACRONYM.fullmatch, aliases), None)
        return record(name, translations[0], f"{self.site}/wiki/{entity['id']}", acronym) if translations else None


def _labels(entity: Any, language: str) -> list[str]:
    labels = entity.get("labels") or {}
    values = (labels[code]["value"] for code in _CODES[language] if code in labels)
    return [value for value in values if is_in_language(value, language)]


def _official_names(entity: Any, language: str) -> list[str]:
    names = (value["text"] for value in _values(entity, OFFICIAL_NAME) if value["language"] in _CODES[language])
    return [name for name in names if is_in_language(name, language)]


def _is_former(key: str, entity: Any) -> bool:
    return any(fold_key(value["text"]) == key for value in _values(entity, OFFICIAL_NAME, current=False))


def _values(entity: Any, attribute: str, current: bool = True) -> list[Any]:
    """The values of the statements that hold today, preferred ones first; or of those that don't."""
    statements = sorted((entity.get("claims") or {}).get(attribute, ()), key=lambda item: item["rank"] != "preferred")
    return [
        statement["mainsnak"]["datavalue"]["value"]
        for statement in statements
        if "datavalue" in statement["mainsnak"]
        and current == (statement["rank"] != "deprecated" and END_TIME not in statement.get("qualifiers", {}))
    ]
