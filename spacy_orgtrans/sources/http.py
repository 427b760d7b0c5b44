"""One HTTP exchange, bounded in time and size."""

import json
import math
import os
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any
from urllib.parse import urlsplit

from .. import __version__
from .failures import LastingFailure, PassingFailure, SourceFailure, TimedOut

CONNECT_SECONDS = 5.0
MAX_REPLY_BYTES = 8_000_000


@dataclass(frozen=True, slots=True)
class Request:
    """What is asked, without any key. With a body it is a POST."""

    url: str
    params: Mapping[str, Any] = field(default_factory=dict)
    body: Mapping[str, Any] | None = None

    def __str__(self) -> str:
        content = self.params if self.body is None else self.body
        return f"{'GET' if self.body is None else 'POST'} {self.url} {json.dumps(content, ensure_ascii=False)}"


@dataclass(frozen=True, slots=True)
class Response:
    status: int
    headers: Mapping[str, str] = field(default_factory=dict)
    data: Any = None  # None unless the body is JSON

    def find(self, *path: str) -> Any:
        """A value from a body of any shape, or None."""
        value = self.data
        for key in path:
            value = value.get(key) if isinstance(value, dict) else None
        return value

    @property
    def retry_after(self) -> float | None:
        from email.utils import parsedate_to_datetime

        value = self.headers.get("Retry-After", "")
        try:
            seconds = float(value)
        except ValueError:
            try:
                seconds = parsedate_to_datetime(value).timestamp() - time.time()
            except (ValueError, OverflowError):
                return None
        return max(seconds, 0.0) if math.isfinite(seconds) else None


def contact() -> str:
    """How a service can reach the user, cut down to what a header may hold."""
    given = os.environ.get("ORGTRANS_CONTACT", "")
    return "".join(char for char in given if " " <= char <= "~" and char not in "()").strip()


def exchange(request: Request, headers: Mapping[str, str], seconds: float, secrets: Iterable[str] = ()) -> Response:
    """Send the request. The libraries' own messages can quote headers, so none of them is passed on."""
    import requests
    import urllib3

    agent = f"spacy_orgtrans/{__version__} ({contact() or 'organization name look-up'}) requests/{requests.__version__}"
    host = urlsplit(request.url).netloc
    deadline = time.monotonic() + seconds
    try:
        with _session(os.getpid()).request(
            "GET" if request.body is None else "POST",
            request.url,
            params=request.params,
            json=request.body,
            headers={"User-Agent": agent, "Accept": "application/json", **headers},
            timeout=(min(CONNECT_SECONDS, seconds), seconds),
            stream=True,
        ) as reply:
            return Response(reply.status_code, reply.headers, _parse(_read(reply.raw, deadline), secrets))
    except (requests.Timeout, urllib3.exceptions.TimeoutError, TimeoutError):
        raise TimedOut("timed out") from None
    except requests.exceptions.SSLError as error:
        if "CERTIFICATE_VERIFY_FAILED" not in str(error):
            raise PassingFailure(f"no secure connection to {host}") from None
        advice = "Set REQUESTS_CA_BUNDLE to the certificate of the authority that signed it."
        raise LastingFailure(f"the certificate of {host} is not trusted", advice) from None
    except requests.ConnectionError:
        raise PassingFailure(f"no connection to {host}") from None
    except urllib3.exceptions.HTTPError:
        raise PassingFailure("the reply was cut off") from None
    except (OSError, ValueError) as error:
        advice = "Check the source's address, and the proxy and certificate variables."
        raise LastingFailure(f"the request could not be made ({type(error).__name__})", advice) from None


@cache
def _session(process: int) -> Any:
    """One for each process, since forked workers must not share sockets."""
    from http.cookiejar import DefaultCookiePolicy

    import requests

    class Session(requests.Session):
        def get_redirect_target(self, response: Any) -> None:
            """Never follow a redirect: it would carry the name and the key to another host."""

    session = Session()
    session.cookies.set_policy(DefaultCookiePolicy(allowed_domains=[]))
    return session


def _read(stream: Any, deadline: float) -> bytes:
    body = bytearray()
    # read1 returns what has arrived, so a reply that trickles in can't outlast the deadline.
    while piece := stream.read1(65_536, decode_content=True):
        body += piece
        if len(body) > MAX_REPLY_BYTES:
            raise SourceFailure(f"the reply is larger than {MAX_REPLY_BYTES // 1_000_000} MB")
        if time.monotonic() > deadline:
            raise TimeoutError
    return bytes(body)


def _parse(body: bytes, secrets: Iterable[str]) -> Any:
    """Keys are struck out first, in case the service echoes them."""
    try:
        text = json.dumps(json.loads(body), ensure_ascii=False)
        for secret in secrets:
            text = text.replace(json.dumps(secret, ensure_ascii=False)[1:-1], "***")
        # Engines cut snippets in the middle of a surrogate pair, and half of one can't be written out.
        return json.loads(text.encode(errors="ignore"))
    except (ValueError, RecursionError):
        return None
