"""Google's results, through Serper."""

from dataclasses import dataclass
from typing import Any

from .base import Hit, Query, Stage
from .failures import PassingFailure, SourceFailure
from .http import Request, Response
from .remote import RemoteSource
from .wording import engine_query, snippet


class _QuotesRefused(PassingFailure):
    """Some free accounts may not search for phrases."""


@dataclass(kw_only=True)
class Serper(RemoteSource):
    name = "serper"
    stage = Stage.SEARCH
    default_url = "https://google.serper.dev"
    needs_key = True
    _quotes_refused = False

    def search(self, query: Query) -> list[Hit]:
        country, language = ("kr", "ko") if self.target_language == "ko" else ("cn", "zh-cn")
        body = {"q": engine_query(query), "gl": country, "hl": language, "page": query.page + 1, "autocorrect": False}
        return self.fetch(Request(f"{self.address}/search", body=body), _hits)

    def send(self, request: Request) -> Any:
        """The bare words stand in for a refused phrase, and are cached under it, so that a replay finds them."""
        body = dict(request.body or {})
        if self._quotes_refused:
            body["q"] = " ".join(word.lstrip("-") for word in body["q"].replace('"', " ").replace(":", " ").split())
        try:
            return super().send(Request(request.url, body=body))
        except _QuotesRefused as refusal:
            if '"' not in body["q"]:
                raise SourceFailure(str(refusal)) from None
            self._quotes_refused = True
            raise

    def headers(self, key: str) -> dict[str, str]:
        return {"X-API-KEY": key}

    def check(self, response: Response) -> None:
        message = str(response.find("message")).lower()
        if "not enough credits" in message:
            raise self.out_of_credit()
        if "pattern not allowed" in message:
            raise _QuotesRefused("this query is not allowed for free accounts")
        super().check(response)


def _hits(data: Any) -> list[Hit]:
    if "organic" not in data and "searchParameters" not in data:
        raise ValueError
    return [snippet(item.get("snippet"), item.get("link"), item.get("title")) for item in data.get("organic") or ()]
