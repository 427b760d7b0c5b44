"""Elasticsearch or OpenSearch, for collections too large for the local index."""

import html
import re
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

from ..errors import OrgtransError
from .base import Hit, Query, Stage
from .failures import LastingFailure, PassingFailure
from .http import Request, Response
from .network import Network
from .remote import RemoteSource
from .wording import other_script, snippet, tidy

PAGE_SIZE = 100
FRAGMENT_SIZE = 600

_HIGHLIGHT = re.compile("</?em>")


@dataclass(kw_only=True)
class Elasticsearch(RemoteSource):
    """`url` ends with the index; `field` holds the pages' text."""

    field: str | None = None

    name = "elasticsearch"
    stage = Stage.INDEX
    url_example = "http://localhost:9200/pages"
    default_pace = (500, 1.0)
    default_cache_days = 0.0  # asking again is free, and the collection grows

    def connect(self, network: Network, pair: str) -> None:
        super().connect(network, pair)
        if not urlsplit(self.address).path:
            raise OrgtransError(f"End the address of elasticsearch with the index to search: {self.url_example}.")

    def search(self, query: Query) -> list[Hit]:
        field = self.field or self.environment("field") or "text"
        name = tidy(query.name)
        spellings = [{"match_phrase": {field: spelling}} for spelling in dict.fromkeys((name, other_script(name)))]
        clues = [{"match": {field: " ".join(query.clues)}}] if query.clues else []
        body = {
            "from": query.page * PAGE_SIZE,
            "size": PAGE_SIZE,
            "track_total_hits": False,
            "_source": ["title", "url"],
            "query": {"bool": {"must": [{"bool": {"should": spellings}}], "should": clues}},
            # Fragments end with sentences, so they must be long to keep a name and its English together.
            "highlight": {
                "encoder": "html",
                "fields": {field: {"fragment_size": FRAGMENT_SIZE, "number_of_fragments": 5}},
            },
        }
        request = Request(f"{self.address}/_search", {"allow_partial_search_results": "false"}, body)
        return self.fetch(request, lambda data: [_hit(item, field) for item in data["hits"]["hits"]])

    def headers(self, key: str) -> dict[str, str]:
        return {"Authorization": f"ApiKey {key}"} if key else {}

    def check(self, response: Response) -> None:
        if response.find("error", "type") == "index_not_found_exception":
            raise LastingFailure("there is no such index", f"End {self.variable('url')} with the name of your index.")
        super().check(response)
        if response.find("timed_out") or response.find("_shards", "failed"):
            raise PassingFailure("only part of the collection was searched")


def _hit(item: Any, field: str) -> Hit:
    fragments = (item.get("highlight") or {}).get(field, ())
    stored = {key: value for key, value in (item.get("_source") or {}).items() if isinstance(value, str)}
    text = html.unescape(_HIGHLIGHT.sub("", "\n…\n".join(fragments)))
    return snippet(text, stored.get("url") or item.get("_id"), stored.get("title"))
