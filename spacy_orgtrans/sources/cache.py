"""Replies that were paid for once. Each is stored as it arrives, so a killed run loses none."""

import json
import os
import time
import zlib
from pathlib import Path
from typing import Any

from .database import Database

CACHE_FORMAT = 1
DAY = 86_400
KEPT_AFTER_EXPIRY = 365 * DAY  # for offline replay

_SCHEMA = (
    "CREATE TABLE IF NOT EXISTS replies (request TEXT PRIMARY KEY, stored REAL NOT NULL, expires REAL NOT NULL, "
    "reply BLOB NOT NULL)",
    "CREATE INDEX IF NOT EXISTS replies_by_expiry ON replies (expires)",
)


def default_folder() -> Path:
    if folder := os.environ.get("ORGTRANS_CACHE"):
        return Path(folder).expanduser().absolute()
    from platformdirs import user_cache_path

    return user_cache_path("spacy_orgtrans", appauthor=False)


class ReplyCache:
    def __init__(self, path: Path) -> None:
        self._database = Database(path, CACHE_FORMAT, _SCHEMA)

    def get(self, request: str, days: float) -> Any:
        """The reply if it is at most `days` old, else None."""
        with self._database.transaction(write=False) as tables:
            row = tables.execute(
                "SELECT reply FROM replies WHERE request = ? AND stored > ?", (request, time.time() - days * DAY)
            ).fetchone()
        try:
            return json.loads(zlib.decompress(row[0])) if row else None
        except (zlib.error, ValueError):
            return None

    def put(self, request: str, reply: Any, days: float) -> None:
        packed = zlib.compress(json.dumps(reply).encode())
        now = time.time()
        with self._database.transaction() as tables:
            tables.execute("DELETE FROM replies WHERE expires < ?", (now - KEPT_AFTER_EXPIRY,))
            tables.execute("REPLACE INTO replies VALUES (?, ?, ?, ?)", (request, now, now + days * DAY, packed))
