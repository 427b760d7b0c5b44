"""What all network sources share: settings, keys, and the meaning of HTTP statuses."""

import base64
import math
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar
from urllib.parse import unquote, urlsplit

from ..errors import OrgtransError
from .base import Hit, Query, Stage
from .failures import LastingFailure, PassingFailure, SourceFailure
from .http import Request, Response, exchange
from .network import Network

T = TypeVar("T")

SHORTEST_SECRET = 6  # striking a shorter one out of replies would mangle them
MAX_DETAIL = 200


@dataclass(kw_only=True)
class RemoteSource:
    """A setting left unset is read from the environment: `url` of `brave` from BRAVE_URL, and so on.

    Keys are never settings or attributes. They are read for each request, so nothing saved can hold one.
    """

    url: str | None = None
    per_minute: float | None = None
    timeout: float | None = None
    cache_days: float | None = None

    name: ClassVar[str]
    stage: ClassVar[Stage]
    default_url: ClassVar[str] = ""
    url_example: ClassVar[str] = ""
    default_pace: ClassVar[tuple[int, float]] = (5, 1.0)  # so many requests in so many seconds
    default_timeout: ClassVar[float] = 20.0
    default_cache_days: ClassVar[float] = 30.0
    needs_key: ClassVar[bool] = False
    pairs: ClassVar[tuple[str, ...]] = ("zh-en", "zh-ko", "en-zh")

    def connect(self, network: Network, pair: str) -> None:
        """Settle and check the settings. Nothing is sent."""
        if pair not in self.pairs:
            raise OrgtransError(f"The source {self.name} has nothing for the pair {pair}. Leave it out.")
        self._network = network
        self.language, self.target_language = pair.split("-")
        self.address = self._address()
        per_minute = self._number("per_minute", 0.0)
        self.pace = (1, 60 / per_minute) if per_minute else self._default_pace()
        self.seconds = self._number("timeout", 0.0) or self.default_timeout
        self.days_kept = self._number("cache_days", self.default_cache_days)
        if network.sends and self.needs_key and not self._key():
            raise OrgtransError(f"The source {self.name} needs a key. Set {self.variable('api_key')} to yours.")

    @classmethod
    def variable(cls, setting: str) -> str:
        return f"{cls.name}_{setting}".upper()

    @classmethod
    def environment(cls, setting: str) -> str:
        return os.environ.get(cls.variable(setting), "").strip()

    @property
    def service(self) -> str:
        """Sources with the same service share a rate limit."""
        return urlsplit(self.address).netloc

    def search(self, query: Query) -> Sequence[Hit]:
        raise NotImplementedError

    def fetch(self, request: Request, read: Callable[[Any], T]) -> T:
        return self._network.fetch(self, request, read)

    def send(self, request: Request) -> Any:
        """One try: the JSON of a good reply, or a failure."""
        key, login = self._key(), self._login()
        if not (key.isascii() and key.isprintable()):
            raise LastingFailure("the key holds characters that no key has", f"Set {self.variable('api_key')} again.")
        basic = base64.b64encode(login.encode()).decode()
        headers = {**({"Authorization": f"Basic {basic}"} if login else {}), **self.headers(key)}
        secrets = [secret for secret in (key, basic, login.partition(":")[2]) if len(secret) >= SHORTEST_SECRET]
        response = exchange(request, headers, self.seconds, secrets)
        self.check(response)
        return response.data

    def headers(self, key: str) -> dict[str, str]:
        return {}

    def check(self, response: Response) -> None:
        """Raise unless the reply is good. Sources put their own service's cases first."""
        status = response.status
        if status in (408, 429) or status >= 500:
            raise PassingFailure(
                f"{'throttled' if status == 429 else 'server fault'} (HTTP {status})", response.retry_after
            )
        if status in (401, 403):
            raise self.refused(status)
        if status == 402:
            raise self.out_of_credit()
        if 300 <= status < 400 or status in (404, 405):
            reason = f"{self.address} {'redirects' if status < 400 else 'is not this service'} (HTTP {status})"
            raise LastingFailure(reason, f"Set {self.variable('url')} to the service's own address.")
        if status != 200:
            raise SourceFailure(f"the query was refused (HTTP {status}){self.detail(response)}")
        if not isinstance(response.data, dict):
            raise PassingFailure("the reply is not the JSON expected")

    def refused(self, status: int) -> LastingFailure:
        if self.needs_key or self._key():
            return LastingFailure(
                f"the key was refused (HTTP {status})", f"Set {self.variable('api_key')} to a valid key."
            )
        advice = f"Check {self.variable('url')}, and whether the service or a proxy wants a login or a key."
        return LastingFailure(f"access was refused (HTTP {status})", advice)

    def out_of_credit(self) -> LastingFailure:
        return LastingFailure("the credit is spent", "Top the account up and run again; cached replies cost nothing.")

    def detail(self, response: Response) -> str:
        """The service's own words on an error, fit to end a warning with."""
        places = (("error", key) for key in ("message", "detail", "reason", "info"))
        messages = (response.find(*place) for place in (*places, ("error",), ("errors",), ("message",), ("msg",)))
        message = str(next(filter(None, messages), ""))
        if key := self._key():
            message = message.replace(key, "***")
        message = "".join(char if char.isprintable() else " " for char in message[:MAX_DETAIL])
        return f": {message}" if message else ""

    def _default_pace(self) -> tuple[int, float]:
        return self.default_pace

    def _default_url(self) -> str:
        return self.default_url

    def _key(self) -> str:
        return self.environment("api_key")

    def _login(self) -> str:
        """The user:password of an address in the environment, if that is still the address in use."""
        parts = urlsplit(self.environment("url"))
        login, _, host = parts.netloc.rpartition("@")
        return unquote(login) if host == urlsplit(self.address).netloc else ""

    def _address(self) -> str:
        variable = self.variable("url")
        url = self.url or self.environment("url") or self._default_url()
        if not url:
            raise OrgtransError(f"The source {self.name} needs an address. Set {variable}, such as {self.url_example}.")
        try:
            parts = urlsplit(str(url))
            valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and not parts.query
        except ValueError:
            valid = False
        if not valid:
            example = self.url_example or self._default_url()
            raise OrgtransError(f"The address of {self.name} ({variable}) must look like {example}, with no ? part.")
        if self.url and "@" in parts.netloc:
            raise OrgtransError(f"A password in `url` would be saved with the pipeline. Put the address in {variable}.")
        return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path.rstrip('/')}"

    def _number(self, setting: str, default: float) -> float:
        given = getattr(self, setting)
        try:
            number = float(self.environment(setting) or default) if given is None else float(given)
        except (TypeError, ValueError):
            number = math.nan
        if not 0 <= number < math.inf:
            raise OrgtransError(f"{setting} of {self.name} ({self.variable(setting)}) must be a number, 0 or more.")
        return number
