"""What Wikipedia and Wikidata share: one API, and one rate limit."""

from collections.abc import Callable
from typing import Any, TypeVar

from ..text.fold import fold_key
from .base import Stage
from .failures import LastingFailure, PassingFailure, SourceFailure
from .http import Request, Response, contact
from .remote import RemoteSource

T = TypeVar("T")

DEFAULT_WAIT = 5.0
_PASSING = ("maxlag", "ratelimited", "cirrussearch-too-busy-error", "cirrussearch-backend-error", "internal_api_error")
_LEGAL_FORMS = ("", "公司", "有限公司", "有限责任公司", "股份有限公司")


class Wikimedia(RemoteSource):
    stage = Stage.REGISTRY

    @property
    def service(self) -> str:
        host = super().service
        return "wikimedia" if host.endswith((".wikipedia.org", ".wikidata.org")) else host

    @property
    def site(self) -> str:
        return self.address.removesuffix("/w/api.php")

    def call(self, params: dict[str, Any], read: Callable[[Any], T]) -> T:
        return self.fetch(Request(f"{self.site}/w/api.php", {**params, "format": "json"}), read)

    def check(self, response: Response) -> None:
        if response.status == 403:
            raise LastingFailure("access was refused (HTTP 403)", "Set ORGTRANS_CONTACT to your e-mail address.")
        wait = DEFAULT_WAIT if response.retry_after is None else response.retry_after
        if response.status in (429, 503):
            raise PassingFailure(f"throttled (HTTP {response.status})", wait)
        super().check(response)
        if response.find("error"):
            if str(response.find("error", "code")).startswith(_PASSING):
                raise PassingFailure("the service is too busy", wait)
            raise SourceFailure(f"the query was refused{self.detail(response)}")

    def _default_pace(self) -> tuple[int, float]:
        return (200 if contact() else 10), 60.0


def is_legal_name_of(name: str, title: str) -> bool:
    """Whether `name` is `title`, with at most a legal form added. Any other alias may be a parent or a former name."""
    key, title_key = fold_key(name), fold_key(title)
    return any(key == title_key + form for form in _LEGAL_FORMS)
