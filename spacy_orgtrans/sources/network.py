"""What every request goes through: cache, budget, rate limit and retries."""

import hashlib
import logging
import math
import os
import random
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from ..checks import check_count, check_flag, checked_path
from .cache import ReplyCache, default_folder
from .failures import DryRun, LastingFailure, PassingFailure, SourceFailure
from .health import Health
from .http import Request
from .limits import Limits
from .usage import Usage

if TYPE_CHECKING:
    from .remote import RemoteSource

T = TypeVar("T")

MAX_TRIES = 6
FIRST_BACKOFF = 0.25
LONGEST_WAIT = 120.0
LONGEST_PAUSE = 3600.0

logger = logging.getLogger("spacy_orgtrans")


@dataclass(slots=True)
class _Process:
    """What a forked or unpickled worker starts afresh."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    usage: Usage = field(default_factory=Usage)
    health: defaultdict[str, Health] = field(default_factory=lambda: defaultdict(Health))


class Network:
    """One run's use of the network. Its copies in other processes share its budget."""

    def __init__(
        self,
        *,
        offline: bool = False,
        max_queries: int | None = None,
        dry_run: bool = False,
        cache: bool | str | Path = True,
    ) -> None:
        check_flag("offline", offline)
        check_flag("dry_run", dry_run)
        if max_queries is not None:
            check_count("max_queries", max_queries, 0)
        folder = default_folder() if isinstance(cache, bool) else checked_path("cache", cache)
        self.limits = Limits(folder / "limits.sqlite")
        self.sends = not (offline or dry_run)
        self._cache = ReplyCache(folder / "replies.sqlite") if cache else None
        self._offline, self._dry_run, self._max_queries = offline, dry_run, max_queries
        self._run = os.urandom(16).hex()
        self._processes: dict[int, _Process] = {}

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_processes": {}}

    def fetch(self, source: "RemoteSource", request: Request, read: Callable[[Any], T]) -> T:
        """`read` of the reply's JSON. Only a reply that could be read is cached."""
        cache = self._cache if source.days_kept else None
        key = hashlib.sha256(f"{source.name} {request}".encode()).hexdigest()
        data = cache.get(key, math.inf if self._offline else source.days_kept) if cache else None
        if data is not None:
            with self._process.lock:
                self._process.usage.cached[source.name] += 1
            return _read(read, data)
        if self._offline:
            raise SourceFailure("offline, and not in the cache" if cache else "offline, and its replies are not cached")
        if self._dry_run:
            with self._process.lock:
                self._process.usage.withheld[source.name] += 1
                self._process.usage.planned.append(f"{source.name}: {request}")
            raise DryRun("not asked in a dry run")
        data, result = self._send(source, request, read)
        if cache:
            cache.put(key, data, source.days_kept)
        return result

    def count_failure(self, source: str, failure: SourceFailure) -> None:
        """Note that one name went without this source."""
        if not isinstance(failure, DryRun):
            with self._process.lock:
                self._process.usage.failed[source, str(failure)] += 1
        if isinstance(failure, LastingFailure) and self.limits.spend(f"{self._run} advice on {source}", 1):
            logger.warning("%s: %s. %s", source, failure, failure.advice)

    def take_usage(self) -> Usage:
        """What this process has done since the last call."""
        process = self._process
        with process.lock:
            usage, process.usage = process.usage, Usage()
        return usage

    @property
    def _process(self) -> _Process:
        process = os.getpid()
        return self._processes.get(process) or self._processes.setdefault(process, _Process())

    def _send(self, source: "RemoteSource", request: Request, read: Callable[[Any], T]) -> tuple[Any, T]:
        with self._process.lock:
            health = self._process.health[f"{source.name} {source.address}"]
        with health.probe:
            if not health.answering:
                return self._try_repeatedly(source, request, read, health)
        return self._try_repeatedly(source, request, read, health)

    def _try_repeatedly(
        self, source: "RemoteSource", request: Request, read: Callable[[Any], T], health: Health
    ) -> tuple[Any, T]:
        tries = 0
        while True:
            self._wait_for_turn(source, health)
            try:
                data = source.send(request)
                result = _read(read, data)
            except PassingFailure as failure:
                health.failed(failure)
                if failure.wait:
                    self.limits.pause(source.service, min(failure.wait, LONGEST_PAUSE))
                if tries + failure.strikes >= MAX_TRIES:
                    raise
                health.check()
                time.sleep(FIRST_BACKOFF * 2**tries * random.uniform(0.5, 1.5))
                tries += failure.strikes
            except SourceFailure as failure:
                health.failed(failure)
                raise
            else:
                health.succeeded()
                return data, result

    def _wait_for_turn(self, source: "RemoteSource", health: Health) -> None:
        """Return once a request may be sent, and count it."""
        health.check()
        # The budget comes first, or a run that has spent it would still wait its turn for every name.
        if self._max_queries is not None and not self.limits.spend(self._run, self._max_queries):
            raise SourceFailure(f"not asked: the run's limit of {self._max_queries:,} queries is reached")
        requests, seconds = source.pace
        while wait := self.limits.acquire(source.service, requests, seconds):
            if wait > max(seconds, LONGEST_WAIT):
                failure = SourceFailure("the service asked for a long pause")
                health.set_aside(str(failure), wait)
                raise failure
            time.sleep(wait)
        with self._process.lock:
            self._process.usage.sent[source.name] += 1


def _read(read: Callable[[Any], T], data: Any) -> T:
    try:
        return read(data)
    except (LookupError, TypeError, AttributeError, ValueError):
        raise PassingFailure("the reply is not in the service's format") from None
