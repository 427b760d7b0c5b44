"""Several public search engines, through the ddgs package. It needs no key, and makes its own requests."""

from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

from ..errors import OrgtransError
from .base import Hit, Query, Stage
from .failures import PassingFailure, SourceFailure, TimedOut
from .http import Request
from .network import Network
from .remote import RemoteSource
from .wording import engine_query, snippet


@dataclass(kw_only=True)
class Ddgs(RemoteSource):
    backend: str | None = None

    name = "ddgs"
    stage = Stage.SEARCH
    default_pace = (1, 2.0)
    default_timeout = 10.0

    def connect(self, network: Network, pair: str) -> None:
        if network.sends and not find_spec("ddgs"):
            raise OrgtransError('The source ddgs is an extra. In a clone of the project, run: pip install ".[ddgs]"')
        super().connect(network, pair)

    def search(self, query: Query) -> list[Hit]:
        params = {
            "query": engine_query(query),
            "region": "kr-ko" if self.target_language == "ko" else "cn-zh",
            "backend": self.backend or self.environment("backend") or "auto",
            "page": query.page + 1,
            "max_results": 20,
        }
        return self.fetch(Request(self.address, params), _hits)

    def send(self, request: Request) -> Any:
        from ddgs import DDGS
        from ddgs.exceptions import DDGSException, RatelimitException, TimeoutException

        # Its messages can quote a proxy's password, so none is passed on.
        try:
            return DDGS(timeout=max(1, round(self.seconds))).text(**request.params)
        except TimeoutException:
            raise TimedOut("timed out") from None
        except RatelimitException:
            raise PassingFailure("throttled") from None
        except DDGSException as error:
            # It says this also when every engine refused it, so it can't count as "not found".
            if str(error).startswith("No results found"):
                raise SourceFailure("no results, which may mean that the engines refused to answer") from None
            raise PassingFailure("its engines could not be reached") from None

    def _address(self) -> str:
        if self.url:
            raise OrgtransError("ddgs has no address of its own. Choose its engines with `backend`, or set DDGS_PROXY.")
        return "//ddgs"


def _hits(data: Any) -> list[Hit]:
    return [snippet(item.get("body"), item.get("href"), item.get("title")) for item in data]
