"""ROR, the register of research organizations."""

import re
from dataclasses import dataclass
from typing import Any

from ..text.fold import fold_key, has_han
from .base import Hit, Query, Stage
from .failures import SourceFailure
from .http import Request, Response
from .remote import RemoteSource
from .wording import is_latin, record, tidy

_RESERVED = re.compile(r'[+\-=&|!(){}\[\]^"~*?:\\/]')


@dataclass(kw_only=True)
class Ror(RemoteSource):
    name = "ror"
    stage = Stage.REGISTRY
    default_url = "https://api.ror.org"
    pairs = ("zh-en",)

    def search(self, query: Query) -> list[Hit]:
        if query.page:
            return []
        # Angle brackets can't be escaped in this syntax.
        escaped = _RESERVED.sub(r"\\\g<0>", tidy(re.sub("[<>]", " ", query.name)))
        request = Request(f"{self.address}/v2/organizations", {"query": f'"{escaped}"'})
        return self.fetch(request, lambda data: _records(query.name, data["items"]))

    def headers(self, key: str) -> dict[str, str]:
        return {"Client-Id": client} if (client := self.environment("client_id")) else {}

    def check(self, response: Response) -> None:
        super().check(response)
        if response.find("errors"):
            raise SourceFailure(f"the query was refused{self.detail(response)}")

    def _default_pace(self) -> tuple[int, float]:
        return (2000 if self.environment("client_id") else 50), 300.0


def name_pairs(organization: Any) -> list[tuple[str, Hit]]:
    """Each Chinese name of a record, with its English. Aliases don't count: former names are among them."""
    names = organization["names"]
    labels = [name for name in names if {"label", "ror_display"} & set(name["types"])]
    english = [name for name in labels if name.get("lang") in ("en", None) and is_latin(name["value"])]
    if not english:
        return []
    best = min(english, key=lambda name: (name.get("lang") != "en", "ror_display" not in name["types"]))["value"]
    acronym = next((name["value"] for name in names if "acronym" in name["types"] and is_latin(name["value"])), None)
    chinese = [name["value"] for name in labels if has_han(name["value"])]
    return [(name, record(name, best, organization["id"], acronym)) for name in chinese]


def _records(name: str, organizations: Any) -> list[Hit]:
    key = fold_key(name)
    return [hit for organization in organizations for own, hit in name_pairs(organization) if fold_key(own) == key]
