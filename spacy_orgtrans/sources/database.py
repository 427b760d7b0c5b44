"""A versioned SQLite file that threads and processes share."""

import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..errors import OrgtransError

BUSY_SECONDS = 30.0


class Database:
    """Opened on first use, and again in each new process. Without a path it lives in memory."""

    def __init__(self, path: Path | None, version: int, schema: tuple[str, ...]) -> None:
        self._path, self._version, self._schema = path, version, schema
        # By process id: closing a connection that was inherited by fork would drop this process's own locks.
        self._locks: dict[int, threading.Lock] = {}
        self._connections: dict[int, sqlite3.Connection] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Database, (self._path, self._version, self._schema)

    def __del__(self, process_id: Any = os.getpid) -> None:
        if connection := self._connections.get(process_id()):
            connection.close()

    @contextmanager
    def transaction(self, *, write: bool = True) -> Iterator[sqlite3.Connection]:
        process = os.getpid()
        with self._locks.setdefault(process, threading.Lock()):
            try:
                if process not in self._connections:
                    self._connections[process] = self._open()
                with self._connections[process] as connection:
                    connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                    yield connection
            except (sqlite3.Error, OSError) as error:
                raise OrgtransError(
                    f"Can't use {self._path}: {error}. Delete the file if it is damaged, "
                    "or set ORGTRANS_CACHE to a folder on a local disk that you can write to."
                ) from None

    def _open(self) -> sqlite3.Connection:
        if self._path:
            self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        connection = sqlite3.connect(
            self._path or ":memory:", timeout=BUSY_SECONDS, isolation_level=None, check_same_thread=False
        )
        try:
            self._check_version(connection)
            _use_write_ahead_log(connection)
            with connection:
                connection.execute("BEGIN IMMEDIATE")
                for statement in self._schema:
                    connection.execute(statement)
                connection.execute(f"PRAGMA user_version = {self._version}")
        except BaseException:
            connection.close()
            raise
        return connection

    def _check_version(self, connection: sqlite3.Connection) -> None:
        (found,) = connection.execute("PRAGMA user_version").fetchone()
        if found > self._version:
            raise OrgtransError(
                f"{self._path} has format {found}, and this release reads format {self._version}. "
                "Upgrade spacy_orgtrans, or set ORGTRANS_CACHE to another folder."
            )


def _use_write_ahead_log(connection: sqlite3.Connection) -> None:
    # When two processes switch at once, SQLite fails one of them without waiting out its busy time.
    deadline = time.monotonic() + BUSY_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            connection.execute("PRAGMA synchronous = NORMAL")
            return
        except sqlite3.OperationalError as error:
            if "locked" not in str(error) or time.monotonic() > deadline:
                raise
            time.sleep(0.01)
