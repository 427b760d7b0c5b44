"""Setting aside a source that keeps failing, so that a dead network doesn't cost a time-out per name."""

import threading
import time

from .failures import LastingFailure, SourceFailure

MAX_STRIKES = 12
FIRST_REST = 60.0
LONGEST_REST = 900.0


class Health:
    """One source's recent failures, in one process."""

    def __init__(self) -> None:
        self.answering = False
        self.probe = threading.Lock()  # until it answers, requests go one at a time: a bad key is tried once
        self._strikes = 0
        self._rest = FIRST_REST
        self._resting_until = 0.0
        self._reason = ""

    def check(self) -> None:
        if time.monotonic() < self._resting_until:
            raise SourceFailure(self._reason)

    def succeeded(self) -> None:
        self.answering, self._strikes, self._rest = True, 0, FIRST_REST

    def failed(self, failure: SourceFailure) -> None:
        """After a rest the strikes still stand, so one more failure starts a longer one."""
        self._strikes += failure.strikes
        if isinstance(failure, LastingFailure):
            self.set_aside(str(failure), LONGEST_REST)
        elif self._strikes >= MAX_STRIKES and time.monotonic() >= self._resting_until:
            self.set_aside(f"set aside for a while: {failure}", self._rest)
            self._rest = min(2 * self._rest, LONGEST_REST)

    def set_aside(self, reason: str, seconds: float) -> None:
        self.answering, self._reason, self._resting_until = False, reason, time.monotonic() + seconds
