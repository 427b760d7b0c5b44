"""SearXNG, a search engine that users host themselves."""

from dataclasses import dataclass
from typing import Any

from .base import Hit, Query, Stage
from .failures import LastingFailure, PassingFailure
from .http import Request, Response
from .remote import RemoteSource
from .wording import engine_query, snippet


@dataclass(kw_only=True)
class Searxng(RemoteSource):
    engines: str | None = None

    name = "searxng"
    stage = Stage.SEARCH
    url_example = "http://localhost:8888"
    default_pace = (2, 1.0)  # the engines behind it ban an instance that is much faster

    def search(self, query: Query) -> list[Hit]:
        params = {"q": engine_query(query), "format": "json", "pageno": query.page + 1, "language": "auto"}
        if engines := self.engines or self.environment("engines"):
            params["engines"] = engines
        return self.fetch(Request(f"{self.address.removesuffix('/search')}/search", params), _hits)

    def check(self, response: Response) -> None:
        if response.status == 403:
            advice = "Add json to search.formats in the instance's settings.yml, and restart it."
            raise LastingFailure("the instance refuses to answer in JSON (HTTP 403)", advice)
        if response.status == 429:
            raise PassingFailure("throttled (HTTP 429); is the instance's limiter on?", response.retry_after)
        super().check(response)
        if not response.find("results") and response.find("unresponsive_engines"):
            raise PassingFailure("no results, and some of its engines are not responding")


def _hits(data: Any) -> list[Hit]:
    return [snippet(item.get("content"), item.get("url"), item.get("title")) for item in data["results"]]
