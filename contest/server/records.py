"""Authors, their submissions and the queue. A commit here is on the disk before it returns."""

import json
import secrets
import time
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, fields
from itertools import count
from pathlib import Path
from typing import Any

from contest.base.files import sha256
from contest.store.sqlite import Database

SERVER_FOLDER = "server"
QUOTA_SECONDS = 24 * 3600
FIRST_RETRY_SECONDS, LAST_RETRY_SECONDS = 5, 600

# The newest that passed, unless its author has chosen another since that one arrived.
_ENTRY = """coalesce((SELECT max(id) FROM submissions WHERE author = name AND state = 'passed'
    AND arrived_at > coalesce(chosen_at, 0)), chosen)"""


@dataclass(frozen=True)
class Author:
    name: str
    pseudonym: str
    chosen: int | None
    placed: int | None
    entry: int | None


@dataclass(frozen=True)
class Submission:
    id: int
    author: str
    number: int
    file_name: str
    arrived_at: float
    turn: int
    state: str
    judged_at: float | None
    our_failures: int
    retry_at: float
    practice: str | None


class OverQuota(Exception):
    def __init__(self, free_at: float) -> None:
        self.free_at = free_at


def records_path(folder: Path) -> Path:
    return folder / SERVER_FOLDER / "records.sqlite"


class Records(Database):
    SCHEMA = Path(__file__).with_name("schema")

    def __init__(self, folder: Path) -> None:
        records_path(folder).parent.mkdir(mode=0o700, exist_ok=True)
        super().__init__(records_path(folder), create=True)
        self.query("PRAGMA synchronous = FULL")

    def authors(self, condition: str = "1", values: Sequence[object] = ()) -> list[Author]:
        statement = (
            f"SELECT name, pseudonym, chosen, placed, {_ENTRY} FROM authors WHERE {condition}"
        )
        return [Author(*row) for row in self.query(statement, values)]

    def author_with(self, token: str) -> Author | None:
        digest = sha256(token.encode(errors="replace"))
        return next(
            iter(self.authors("name = (SELECT author FROM tokens WHERE sha256 = ?)", [digest])),
            None,
        )

    def new_token(self, name: str) -> str:
        """Makes the author, if need be. Earlier tokens stay valid."""
        for attempt in count():
            if self.query("SELECT 1 FROM authors WHERE name = ?", [name]):
                break
            pseudonym = f"author-{secrets.token_hex(2 + attempt // 4)}"
            self.query(
                "INSERT OR IGNORE INTO authors (name, pseudonym) VALUES (?, ?)", [name, pseudonym]
            )
        token = secrets.token_hex(20)
        self.query("INSERT INTO tokens VALUES (?, ?)", [sha256(token.encode()), name])
        return token

    def revoke(self, name: str) -> None:
        self.query("DELETE FROM tokens WHERE author = ?", [name])

    def _submissions(self, rest: str, values: Sequence[object] = ()) -> list[Submission]:
        columns = ", ".join(field.name for field in fields(Submission))
        return [
            Submission(*row)
            for row in self.query(f"SELECT {columns} FROM submissions {rest}", values)
        ]

    def submissions_of(self, author: str) -> list[Submission]:
        return self._submissions("WHERE author = ? ORDER BY number DESC", [author])

    def submission(self, author: str, number: int) -> Submission | None:
        found = self._submissions(
            "WHERE author = ? AND number = ?", [author, min(abs(number), 2**62)]
        )
        return next(iter(found), None)

    def numbered(self, submission_id: int) -> Submission:
        return self._submissions("WHERE id = ?", [submission_id])[0]

    def content(self, submission: Submission) -> bytes:
        return bytes(self.query("SELECT content FROM uploads WHERE id = ?", [submission.id])[0][0])

    def check_of(self, submission: Submission) -> Any:
        rows = self.query("SELECT outcome FROM checks WHERE id = ?", [submission.id])
        return json.loads(rows[0][0]) if rows else None

    def quota_used(self, author: str) -> list[float]:
        """When each of the submissions that count now arrived, the oldest first."""
        rows = self.query(
            """SELECT arrived_at FROM submissions
            WHERE author = ? AND our_failures = 0 AND arrived_at > ? ORDER BY number""",
            [author, time.time() - QUOTA_SECONDS],
        )
        return [arrived_at for (arrived_at,) in rows]

    def require_quota(self, author: str, quota: int) -> None:
        if len(used := self.quota_used(author)) >= quota:
            raise OverQuota(used[-quota] + QUOTA_SECONDS)

    def accept(
        self, author: str, file_name: str, content: bytes, arrived_at: float, quota: int
    ) -> Submission:
        with self.transaction(writes=True):
            self.require_quota(author, quota)
            # It joins the present turn, or else the one after its author's last. So whoever floods
            # the queue waits only for themselves.
            self.query(
                """INSERT INTO submissions (author, number, file_name, arrived_at, turn)
                SELECT ?1, coalesce(max(number), 0) + 1, ?2, ?3,
                  max(coalesce(max(turn), 0) + 1, coalesce(
                    (SELECT min(turn) FROM submissions
                     WHERE judged_at IS NULL AND our_failures = 0),
                    (SELECT max(turn) FROM submissions), 0))
                FROM submissions WHERE author = ?1""",
                [author, file_name, arrived_at],
            )
            ((submission_id,),) = self.query("SELECT last_insert_rowid()")
            self.query("INSERT INTO uploads VALUES (?, ?)", [submission_id, content])
        return self.numbered(submission_id)

    def waiting(self) -> list[Submission]:
        return self._submissions("WHERE judged_at IS NULL ORDER BY turn, id")

    def place_in_queue(self, submission: Submission) -> int:
        statement = (
            "SELECT count(*) FROM submissions WHERE judged_at IS NULL AND (turn, id) <= (?, ?)"
        )
        return int(self.query(statement, [submission.turn, submission.id])[0][0])

    def set_state(self, submission: Submission, state: str) -> None:
        self.query("UPDATE submissions SET state = ? WHERE id = ?", [state, submission.id])

    def keep_check(self, submission: Submission, outcome: object) -> None:
        self.query("INSERT INTO checks VALUES (?, ?)", [submission.id, json.dumps(outcome)])

    def finish(self, submission: Submission, passed: bool, practice: object) -> None:
        self.query(
            "UPDATE submissions SET state = ?, judged_at = ?, practice = ? WHERE id = ?",
            ["passed" if passed else "failed", time.time(), json.dumps(practice), submission.id],
        )

    def postpone(self, submission: Submission) -> None:
        """After a failure of ours. It is never dropped, since it may have been the last in time."""
        pause = min(FIRST_RETRY_SECONDS * 2**submission.our_failures, LAST_RETRY_SECONDS)
        self.query(
            """UPDATE submissions
            SET state = 'queued', our_failures = our_failures + 1, retry_at = ?
            WHERE id = ? AND judged_at IS NULL""",
            [time.time() + pause, submission.id],
        )

    def choose(self, submission: Submission) -> None:
        statement = "UPDATE authors SET chosen = ?, chosen_at = ? WHERE name = ?"
        self.query(statement, [submission.id, time.time(), submission.author])

    def mark_placed(self, author: Author) -> None:
        self.query("UPDATE authors SET placed = ? WHERE name = ?", [author.entry, author.name])

    def decisions(self) -> object:
        """Differs once a submission is judged or an author changes. It reads no old submission."""
        judged = """SELECT (SELECT coalesce(max(id), 0) FROM submissions)
            - (SELECT count(*) FROM submissions WHERE judged_at IS NULL)"""
        return self.query(judged), self.query("SELECT name, chosen, chosen_at FROM authors")

    def unplaced(self) -> list[Author]:
        return [author for author in self.authors() if author.entry != author.placed]


def unjudged(folder: Path) -> int:
    """Submissions that may yet change what is in entrants/."""
    if not records_path(folder).exists():
        return 0
    with closing(Records(folder)) as records:
        return len(records.waiting()) + len(records.unplaced())
