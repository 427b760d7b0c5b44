"""Bocha (博查), a web search that works in mainland China."""

from dataclasses import dataclass, replace
from typing import Any

from .base import Hit, Query, Stage
from .http import Request, Response
from .remote import RemoteSource
from .wording import engine_query, snippet, without_markup


@dataclass(kw_only=True)
class Bocha(RemoteSource):
    name = "bocha"
    stage = Stage.SEARCH
    default_url = "https://api.bochaai.com"
    default_pace = (1, 1.0)
    needs_key = True

    def search(self, query: Query) -> list[Hit]:
        if query.page:
            return []
        body = {"query": engine_query(query), "count": 50, "summary": True, "freshness": "noLimit"}
        return self.fetch(Request(f"{self.address}/v1/web-search", body=body), _hits)

    def headers(self, key: str) -> dict[str, str]:
        return {"Authorization": f"Bearer {key}"}

    def check(self, response: Response) -> None:
        code = str(response.find("code"))
        if response.status == 200 and code.isdecimal():
            response = replace(response, status=int(code))
        if response.status == 403 and response.data:
            raise self.out_of_credit()
        super().check(response)


def _hits(data: Any) -> list[Hit]:
    if str(data["code"]) != "200":
        raise ValueError
    return [
        snippet(_text(item), item.get("url"), without_markup(item.get("name")))
        for item in (data["data"].get("webPages") or {}).get("value") or ()
    ]


def _text(item: Any) -> str:
    short, long = without_markup(item.get("snippet")), without_markup(item.get("summary"))
    return long if short in long else f"{short}\n{long}"
