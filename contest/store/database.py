"""The SQLite file that holds every result. schema/ describes it."""

import json
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from contest.base.errors import ContestError, InputError, RunnerError
from contest.field.entrants import Entrant
from contest.store.conditions import Conditions

STORE_NAME = "results.sqlite"
STORE_VERSION = 2
BUSY_SECONDS = 30

# A formula's answer, in SQL: a checked model or proof beats the key.
EXPECTED = """CASE WHEN proved_by IS NOT NULL THEN 'sat' WHEN refuted_by IS NOT NULL THEN 'unsat'
    ELSE key_answer END"""

# Whether a result can count against its entrant. On a decoy, only these verdicts do.
COUNTS = "(results.position >= 0 OR verdict IN ('wrong', 'forbidden', 'compile-error'))"


@dataclass(frozen=True)
class Board:
    """How a set was last held."""

    set_name: str
    draw_id: int
    set_hash: str
    conditions: Conditions
    declaration_hash: str


@dataclass(frozen=True)
class Run:
    id: int
    draw_id: int
    source_hash: str
    conditions: str
    sat_out: bool
    inputs: str | None
    startup_seconds: float | None
    obstacle: str | None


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


class Store:
    """Threads may share one, if they take turns."""

    def __init__(self, path: Path, *, create: bool) -> None:
        """Without `create` nothing is written: a missing file reads as an empty store."""
        self._path = path
        try:
            self._connection = _connect(path) if create else _connect_to_read(path)
            if (version := _version(self._connection)) > STORE_VERSION:
                raise InputError(
                    f"{path} has version {version}; this release reads up to {STORE_VERSION}",
                    "upgrade contest",
                )
            if version < STORE_VERSION and not create:
                self._connection = _copy_in_memory(self._connection)
            self._migrate()
            # A commit then survives any death of the process, and costs no wait for the disk.
            self._connection.execute("PRAGMA synchronous = NORMAL")
        except sqlite3.Error as error:
            raise self._explain(error) from None

    def _migrate(self) -> None:
        for version in range(_version(self._connection) + 1, STORE_VERSION + 1):
            script = (Path(__file__).with_name("schema") / f"{version}.sql").read_text()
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
    def transaction(self) -> Iterator[None]:
        """All or nothing for a writer; one consistent view for a reader."""
        self.query("BEGIN")
        try:
            yield
            self.query("COMMIT")
        finally:
            self._connection.rollback()

    def board(self, set_name: str) -> Board | None:
        rows = self.query(
            """SELECT draw_id, set_hash, conditions, declaration_hash
            FROM boards JOIN draws ON draws.id = draw_id WHERE boards.set_name = ?""",
            [set_name],
        )
        if not rows:
            return None
        draw_id, set_hash, conditions, declared = rows[0]
        return Board(set_name, draw_id, set_hash, Conditions.from_json(conditions), declared)

    def runs(self, set_name: str) -> dict[str, list[Run]]:
        """Each entrant's runs on any draw of the set, the newest first."""
        runs: dict[str, list[Run]] = {}
        for entrant, *fields in self.query(
            """SELECT entrant, runs.id, draw_id, source_hash, conditions, sat_out, inputs,
                startup_seconds, obstacle
            FROM runs JOIN draws ON draws.id = draw_id WHERE set_name = ? ORDER BY runs.id DESC""",
            [set_name],
        ):
            runs.setdefault(entrant, []).append(Run(*fields))
        return runs


def current_run(runs: list[Run], board: Board, entrant: Entrant) -> Run | None:
    """The run of this version of the entrant that belongs on the board."""
    wanted = (board.draw_id, entrant.source_hash, board.conditions.affecting(entrant).as_json)
    alike = (run for run in runs if (run.draw_id, run.source_hash, run.conditions) == wanted)
    return next((run for run in alike if has_same_inputs(run, entrant)), None)


def has_same_inputs(run: Run, entrant: Entrant) -> bool:
    return run.inputs is None or entrant.is_unchanged(json.loads(run.inputs))


def has_sat_out(runs: list[Run], entrant: Entrant) -> bool:
    return any(run.sat_out and run.source_hash == entrant.source_hash for run in runs)
