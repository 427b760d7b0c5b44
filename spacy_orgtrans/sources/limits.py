"""Rate limits and query budgets that hold across workers."""

import time
from pathlib import Path

from .database import Database

LIMITS_FORMAT = 1
ACCOUNT_SECONDS = 30 * 86_400

_SCHEMA = (
    "CREATE TABLE IF NOT EXISTS requests (service TEXT NOT NULL, expires REAL NOT NULL)",
    "CREATE TABLE IF NOT EXISTS pauses (service TEXT PRIMARY KEY, expires REAL NOT NULL)",
    "CREATE TABLE IF NOT EXISTS accounts (account TEXT PRIMARY KEY, spent INTEGER NOT NULL, expires REAL NOT NULL)",
)


class Limits:
    """For all the processes that use one file. Each call is atomic, and none waits."""

    def __init__(self, path: Path | None) -> None:
        self._database = Database(path, LIMITS_FORMAT, _SCHEMA)

    def acquire(self, service: str, requests: int, seconds: float) -> float:
        """Take one of the `requests` allowed in any `seconds` and return 0, or return how long to wait."""
        with self._database.transaction() as tables:
            now = time.time()
            tables.execute("DELETE FROM requests WHERE expires <= ?", (now,))
            blocks = tables.execute("SELECT expires FROM pauses WHERE service = ?", (service,)).fetchall()
            blocks += tables.execute(
                "SELECT expires FROM requests WHERE service = ? ORDER BY expires DESC LIMIT 1 OFFSET ?",
                (service, requests - 1),
            ).fetchall()
            wait = max([0.0, *(expires - now for (expires,) in blocks)])
            if not wait:
                tables.execute("INSERT INTO requests VALUES (?, ?)", (service, now + seconds))
            return wait

    def pause(self, service: str, seconds: float) -> None:
        """Allow no request for this long."""
        with self._database.transaction() as tables:
            tables.execute(
                "INSERT INTO pauses VALUES (?, ?) "
                "ON CONFLICT (service) DO UPDATE SET expires = max(expires, excluded.expires)",
                (service, time.time() + seconds),
            )

    def spend(self, account: str, budget: int) -> bool:
        """Take one from the account, unless `budget` has been taken already."""
        with self._database.transaction() as tables:
            now = time.time()
            tables.execute("DELETE FROM accounts WHERE expires <= ? AND account != ?", (now, account))
            tables.execute("INSERT OR IGNORE INTO accounts VALUES (?, 0, ?)", (account, now + ACCOUNT_SECONDS))
            taken = tables.execute(
                "UPDATE accounts SET spent = spent + 1, expires = ? WHERE account = ? AND spent < ?",
                (now + ACCOUNT_SECONDS, account, budget),
            )
            return taken.rowcount == 1
