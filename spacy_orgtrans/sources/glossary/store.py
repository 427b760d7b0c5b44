"""The on-disk store that `orgtrans glossary import` writes: one SQLite file, never changed in place."""

import os
import sqlite3
import threading
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import OrgtransError
from ...text.fold import fold_key
from .lists import Entry

STORE_FORMAT = 1

_APPLICATION_ID = int.from_bytes(b"ORGg", "big")
_SCHEMA = f"""
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {STORE_FORMAT};
CREATE TABLE IF NOT EXISTS lists (id INTEGER PRIMARY KEY, origin TEXT NOT NULL, pair TEXT NOT NULL, register TEXT);
CREATE TABLE IF NOT EXISTS entries (
    key TEXT NOT NULL, list INTEGER NOT NULL, name TEXT, translation TEXT NOT NULL, acronym TEXT, url TEXT
);
CREATE TABLE IF NOT EXISTS folding (code INTEGER PRIMARY KEY, folded TEXT NOT NULL);
DROP INDEX IF EXISTS entries_by_key;
"""


class StoredList(NamedTuple):
    id: int
    origin: str
    pair: str
    register: str | None  # None for the user's own list


class _Folding(dict[int, str]):
    """A store remembers how it folded each character, so that its keys still match after folding is improved."""

    def __missing__(self, code: int) -> str:
        self[code] = folded = fold_key(_storable(chr(code)))
        return folded


def is_database(path: Path) -> bool:
    if not path.is_file():
        return False
    with open(path, "rb") as file:
        return file.read(16) == b"SQLite format 3\0"


class Store:
    """Reads a store. Each process and thread has its own connection."""

    def __init__(self, path: Path) -> None:
        self._path = path.resolve()
        self._local = threading.local()
        [(application,)], [(version,)] = self._ask("PRAGMA application_id"), self._ask("PRAGMA user_version")
        if application != _APPLICATION_ID:
            raise OrgtransError(
                f"{path} is a database, but not a glossary store. Make one with `orgtrans glossary import`."
            )
        if version > STORE_FORMAT:
            raise OrgtransError(
                f"The glossary store {path} has format {version}, and this release reads format {STORE_FORMAT}. "
                "Upgrade spacy_orgtrans."
            )

    def __reduce__(self) -> tuple[Any, ...]:
        return Store, (self._path,)

    def lists(self) -> list[StoredList]:
        """Newest first."""
        return [StoredList(*row) for row in self._ask("SELECT id, origin, pair, register FROM lists ORDER BY id DESC")]

    def entries(self, name: str, pair: str, register: str | None) -> list[Entry]:
        """The newest list's entries first, and within a list in its own order."""
        rows = self._ask(
            "SELECT coalesce(name, key), translation, acronym, coalesce(url, '') "
            "FROM entries CROSS JOIN lists ON lists.id = list "
            "WHERE key = ? AND pair = ? AND register IS ? ORDER BY list DESC, entries.rowid",
            name.translate(self._folding),
            pair,
            register,
        )
        return [Entry(*row) for row in rows]

    @cached_property
    def _folding(self) -> _Folding:
        return _Folding(self._ask("SELECT code, folded FROM folding"))

    def _ask(self, statement: str, *values: object) -> list[Any]:
        try:
            if getattr(self._local, "process", None) != os.getpid():
                self._local.connection = sqlite3.connect(f"{self._path.as_uri()}?immutable=1", uri=True)
                self._local.process = os.getpid()
            return self._local.connection.execute(statement, values).fetchall()
        except sqlite3.Error as error:
            raise OrgtransError(
                f"Can't read the glossary store {self._path} ({error}). Import its lists anew."
            ) from None


class StoreWriter:
    """Adds lists to a scratch copy of a store. It keeps no journal, so the copy is good only after a clean exit."""

    def __init__(self, path: Path) -> None:
        self._connection = sqlite3.connect(path)
        self._connection.executescript("PRAGMA journal_mode = OFF; PRAGMA cache_size = -65536;" + _SCHEMA)
        [(self._last_old,)] = self._connection.execute("SELECT coalesce(max(id), 0) FROM lists")
        self._last = self._last_old
        self._folding = _Folding(self._connection.execute("SELECT code, folded FROM folding"))

    def __enter__(self) -> "StoreWriter":
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None, *details: object) -> None:
        try:
            if kind is None:
                self._connection.executemany("REPLACE INTO folding VALUES (?, ?)", self._folding.items())
                # Sorting once at the end is many times faster than keeping an index in order.
                self._connection.execute("CREATE INDEX entries_by_key ON entries (key)")
                self._connection.commit()
        except sqlite3.Error as late:
            error = late
        finally:
            self._connection.close()
        if isinstance(error, sqlite3.Error):
            raise OrgtransError(f"Can't write the glossary store ({error}). Free some space, then try again.") from None

    def add(self, entries: Iterable[Entry], origin: str, pair: str, register: str | None = None) -> int:
        """Store a list in place of its earlier import, or a dump in place of its register's last. Returns the count."""
        stale = self._connection.execute(
            "SELECT id FROM lists WHERE pair = ? AND (origin = ? OR (register = ? AND id <= ?))",
            (pair, _storable(origin), register, self._last_old),
        ).fetchall()
        self._connection.executemany("DELETE FROM entries WHERE list = ?", stale)
        self._connection.executemany("DELETE FROM lists WHERE id = ?", stale)
        self._last += 1
        self._connection.execute(
            "INSERT INTO lists VALUES (?, ?, ?, ?)", (self._last, _storable(origin), pair, register)
        )
        rows = map(self._row, entries)
        return self._connection.executemany("INSERT INTO entries VALUES (?, ?, ?, ?, ?, ?)", rows).rowcount

    def _row(self, entry: Entry) -> tuple[object, ...]:
        name = _storable(entry.name)
        key = name.translate(self._folding)
        acronym = entry.acronym and _storable(entry.acronym)
        return key, self._last, None if name == key else name, _storable(entry.translation), acronym, entry.url or None


def _storable(text: str) -> str:
    """JSON and file names can hold lone surrogates, which SQLite refuses."""
    return text.encode("utf-8", "replace").decode("utf-8")
