"""Brave's web search."""

from dataclasses import dataclass, replace
from typing import Any

from .base import Hit, Query, Stage
from .failures import LastingFailure, PassingFailure
from .http import Request, Response
from .remote import RemoteSource
from .wording import engine_query, snippet, without_markup

MAX_CHARACTERS = 400
MAX_WORDS = 50
LAST_PAGE = 9
LONGEST_THROTTLE = 3600


@dataclass(kw_only=True)
class Brave(RemoteSource):
    name = "brave"
    stage = Stage.SEARCH
    default_url = "https://api.search.brave.com"
    default_pace = (1, 1.0)
    default_cache_days = 0.0  # the standard terms forbid keeping results
    needs_key = True

    def search(self, query: Query) -> list[Hit]:
        if query.page > LAST_PAGE:
            return []
        text = engine_query(query)
        if len(text) > MAX_CHARACTERS or len(text.split()) > MAX_WORDS:
            text = engine_query(replace(query, clues=(), candidate=""))
        params = {
            "q": text,
            "count": 20,
            "offset": query.page,
            "country": "ALL",
            "search_lang": "ko" if self.target_language == "ko" else "zh-hans",
            "result_filter": "web",
            "spellcheck": "false",
            "text_decorations": "false",
        }
        return self.fetch(Request(f"{self.address}/res/v1/web/search", params), _hits)

    def headers(self, key: str) -> dict[str, str]:
        return {"X-Subscription-Token": key}

    def check(self, response: Response) -> None:
        code = response.find("error", "code")
        if code == "SUBSCRIPTION_TOKEN_INVALID":
            raise self.refused(response.status)
        if code == "OPTION_NOT_IN_PLAN":
            raise LastingFailure("the key's plan doesn't cover web search", "Use a key of a Search plan.")
        if response.status == 429:
            wait = _until_reset(response)
            raise self.out_of_credit() if wait > LONGEST_THROTTLE else PassingFailure("throttled (HTTP 429)", wait)
        super().check(response)


def _until_reset(response: Response) -> float:
    """The headers list a window of a second and one of a month. Wait for those that are used up."""
    columns = (response.headers.get(f"X-RateLimit-{part}", "").split(",") for part in ("Limit", "Remaining", "Reset"))
    windows = [[value.strip() for value in window] for window in zip(*columns, strict=False)]
    # A limit of 0 is a window with no limit.
    waits = [int(reset) for limit, left, reset in windows if limit != "0" and left == "0" and reset.isdecimal()]
    return max(waits, default=response.retry_after or 0.0)


def _hits(data: Any) -> list[Hit]:
    if data["type"] != "search":
        raise ValueError
    return [
        snippet(
            " … ".join(map(without_markup, [item.get("description"), *(item.get("extra_snippets") or ())])),
            item.get("url"),
            without_markup(item.get("title")),
        )
        for item in (data.get("web") or {}).get("results") or ()
    ]
