"""A versioned SQLite file, with its migrations, and its errors in plain words."""

import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, ClassVar

from contest.base.errors import ContestError, InputError, RunnerError

BUSY_SECONDS = 30


def _connect(target: Path | str) -> sqlite3.Connection:
    return sqlite3.connect(
        target, timeout=BUSY_SECONDS, isolation_level=None, check_same_thread=False
    )


def _version(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def _copy_in_memory(connection: sqlite3.Connection) -> sqlite3.Connection:
    with closing(connection):
        connection.backup(copy := _connect(":memory:"))
    return copy


def _connect_to_read(path: Path) -> sqlite3.Connection:
    connection = _connect(path if path.exists() else ":memory:")
    try:
        _version(connection)
    except sqlite3.OperationalError:
        connection.close()
        if os.access(path.parent, os.W_OK):
            raise
        # Even a reader needs a file of its own beside a store in WAL mode. So we read a copy.
        with tempfile.TemporaryDirectory() as folder:
            for part in path.parent.glob(f"{path.name}*"):
                if part.name in (path.name, f"{path.name}-wal"):
                    shutil.copyfile(part, Path(folder, part.name))
            return _copy_in_memory(_connect(Path(folder, path.name)))
    return connection


class Database:
    """Threads may share one, if they take turns."""

    SCHEMA: ClassVar[Path]  # N.sql in it takes a file to version N

    def __init__(self, path: Path, *, create: bool) -> None:
        """Without `create` nothing is written: a missing file reads as an empty store."""
        self._path, self._newest = path, len([*self.SCHEMA.glob("*.sql")])
        try:
            self._connection = _connect(path) if create else _connect_to_read(path)
            if (version := _version(self._connection)) > self._newest:
                raise InputError(
                    f"{path} has version {version}; this release reads up to {self._newest}",
                    "upgrade contest",
                )
            if version < self._newest and not create:
                self._connection = _copy_in_memory(self._connection)
            self._migrate()
            # A commit then survives any death of the process, and costs no wait for the disk.
            self._connection.execute("PRAGMA synchronous = NORMAL")
        except sqlite3.Error as error:
            raise self._explain(error) from None

    def _migrate(self) -> None:
        for version in range(_version(self._connection) + 1, self._newest + 1):
            script = (self.SCHEMA / f"{version}.sql").read_text()
            self._connection.execute("PRAGMA journal_mode = WAL")
            self._connection.executescript(
                f"BEGIN IMMEDIATE; {script} PRAGMA user_version = {version}; COMMIT;"
            )

    def _explain(self, error: sqlite3.Error) -> ContestError:
        if error.sqlite_errorname.startswith(("SQLITE_NOTADB", "SQLITE_CORRUPT")):
            return InputError(f"{self._path}: {error}", "restore it, or move it away to start anew")
        if error.sqlite_errorname == "SQLITE_ERROR":  # about a statement, so not the disk's fault
            hint = f"contest needs SQLite 3.26 or later, and this is {sqlite3.sqlite_version}"
            return RunnerError(f"{self._path}: {error}", hint)
        hint = "what was stored is safe; check space and permissions, then run again to continue"
        return RunnerError(f"{self._path}: {error}", hint)

    def close(self) -> None:
        self._connection.close()

    def query(self, statement: str, values: Sequence[object] = ()) -> list[Any]:
        try:
            return self._connection.execute(statement, values).fetchall()
        except sqlite3.DatabaseError as error:
            raise self._explain(error) from None

    def insert_all(self, table: str, rows: Sequence[dict[str, object]]) -> None:
        """Each row has a value for every column. A row whose key is taken is dropped."""
        marks = ", ".join(f":{column[1]}" for column in self.query(f"PRAGMA table_info({table})"))
        statement = f"INSERT OR IGNORE INTO {table} VALUES ({marks})"
        try:
            with self.transaction():
                self._connection.executemany(statement, rows)
        except sqlite3.DatabaseError as error:
            raise self._explain(error) from None

    @contextmanager
    def transaction(self, *, writes: bool = False) -> Iterator[None]:
        """All or nothing for a writer; one consistent view for a reader."""
        self.query("BEGIN IMMEDIATE" if writes else "BEGIN")
        try:
            yield
            self.query("COMMIT")
        finally:
            self._connection.rollback()
