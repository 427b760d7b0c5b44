"""Wikipedia: an article's title in the other language, or failing that, search snippets."""

import re
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

from .base import Hit, Query
from .wikimedia import Wikimedia, is_legal_name_of
from .wording import quoted, record, snippet, tidy, without_markup

_NOT_IN_TITLES = re.compile(r"[|#<>\[\]{}]")
_QUALIFIER = re.compile(r"\s*[(（][^(（]*[)）]$")


@dataclass(kw_only=True)
class Wikipedia(Wikimedia):
    name = "wikipedia"

    def search(self, query: Query) -> list[Hit]:
        if query.page:
            return []
        name = tidy(query.name)
        return self._by_title(name) or self._by_text(name)

    def _by_title(self, name: str) -> list[Hit]:
        if _NOT_IN_TITLES.search(name):
            return []
        params = {
            "action": "query",
            "formatversion": 2,
            "titles": name,
            "redirects": 1,
            "converttitles": 1,
            "prop": "langlinks|pageprops",
            "lllang": self.target_language,
            "lllimit": "max",
        }
        return self.call(params, lambda data: self._records(name, data["query"]))

    def _records(self, name: str, reply: Any) -> list[Hit]:
        title = name
        for step in ("normalized", "converted"):
            title = next((change["to"] for change in reply.get(step, ()) if change["from"] == title), title)
        if any(redirect.get("tofragment") for redirect in reply.get("redirects", ())):
            return []
        return [
            record(page["title"], _plain_title(link["title"], name), self._link(page["title"]))
            for page in reply.get("pages", ())
            if page.get("ns") == 0
            and "disambiguation" not in page.get("pageprops", {})
            and is_legal_name_of(title, page["title"])
            for link in page.get("langlinks", ())
            if link["lang"] == self.target_language and link["title"] and "#" not in link["title"]
        ]

    def _by_text(self, name: str) -> list[Hit]:
        params = {
            "action": "query",
            "formatversion": 2,
            "list": "search",
            "srsearch": quoted(re.sub("[?~]", " ", name)),
            "srlimit": 20,
            "srprop": "snippet",
        }
        return self.call(params, lambda data: list(map(self._snippet, data["query"]["search"])))

    def _snippet(self, item: Any) -> Hit:
        # The service cuts its snippets without marking the cut.
        return snippet(f"{without_markup(item.get('snippet'))} …", self._link(item["title"]), item["title"])

    def _link(self, title: str) -> str:
        return f"{self.site}/wiki/{quote(title.replace(' ', '_'))}"

    def _default_url(self) -> str:
        return f"https://{self.language}.wikipedia.org"


def _plain_title(title: str, name: str) -> str:
    """Without the "(company)" that tells articles apart, unless the name itself ends in brackets."""
    return title if _QUALIFIER.search(name) else _QUALIFIER.sub("", title) or title
