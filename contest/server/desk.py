"""What the web process does for an author, whether a page or the API asks."""

import asyncio
import json
import logging
import math
import re
import threading
import time
from collections import defaultdict, deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TypeVar

from contest.base.errors import InputError
from contest.base.words import describe_size
from contest.config.loader import config_file, load_config
from contest.config.schema import Config
from contest.field.submissions import is_submission_name
from contest.server.files import Watched, board_path, published_path
from contest.server.records import Author, OverQuota, Records, Submission

log = logging.getLogger(__name__)

UPLOADS_PER_MINUTE = 12
BOARD_WAIT_SECONDS = 20

Result = TypeVar("Result")


class Refusal(Exception):
    def __init__(self, status: int, message: str, retry_seconds: float = 0) -> None:
        super().__init__(message)
        self.status = status
        self.headers = {"Retry-After": str(math.ceil(retry_seconds))} if retry_seconds else {}


class Desk:
    def __init__(self, path: Path, folder: Path) -> None:
        self.folder = folder
        self._config = load_config(config_file(path))
        self._watched_config = Watched(config_file(path), self._read_config)
        self._board = Watched(
            board_path(folder),
            lambda file: json.loads(file.read_bytes()) if file.exists() else None,
        )
        self._of_thread = threading.local()
        self._uploads: dict[str, deque[float]] = defaultdict(
            lambda: deque(maxlen=UPLOADS_PER_MINUTE)
        )
        self._counting = threading.Lock()
        self._writer = ThreadPoolExecutor(1)

    async def in_turn(self, write: Callable[..., Result], *arguments: object) -> Result:
        """All writes take one thread, so that a slow disk leaves the others free for pages."""
        return await asyncio.wrap_future(self._writer.submit(write, *arguments))

    def _read_config(self, path: Path) -> Config:
        """An edit takes effect at once. A half-made one leaves the last good settings."""
        try:
            self._config = load_config(path)
        except InputError as error:
            log.warning("%s; the server keeps its earlier settings", error)
        return self._config

    @property
    def config(self) -> Config:
        return self._watched_config.get()

    @property
    def records(self) -> Records:
        if not hasattr(self._of_thread, "records"):
            self._of_thread.records = Records(self.folder)
        records: Records = self._of_thread.records
        return records

    @property
    def is_published(self) -> bool:
        return published_path(self.folder).exists()

    def author_with(self, token: str | None) -> Author:
        if not (author := token and self.records.author_with(token)):
            cause = "This link or token is not valid; ask the organiser for a new one."
            raise Refusal(
                401, cause if token else "Open the private link that the organiser sent you."
            )
        return author

    def in_words(self, moment: float) -> str:
        """In the deadline's time zone."""
        zone = self.config.serve.deadline.tzinfo if self.config.serve.deadline else UTC
        return datetime.fromtimestamp(moment, zone).strftime("%Y-%m-%d %H:%M %Z")

    def why_closed(self, moment: float) -> str:
        deadline = self.config.serve.deadline
        if deadline and moment > deadline.timestamp():
            return f"The deadline passed on {self.in_words(deadline.timestamp())}."
        return "The contest is over." * self.is_published

    def _require_open(self, moment: float) -> None:
        if why := self.why_closed(moment):
            raise Refusal(403, why)

    def require_size(self, size: int) -> None:
        if size > (limit := self.config.serve.max_upload):
            raise Refusal(413, f"An upload may have at most {describe_size(limit)}.")

    def admit_upload(self, author: Author, size: int) -> None:
        """Refuses all that it can before the upload is read."""
        now, recent = time.time(), self._uploads[author.name]
        self._require_open(now)
        self.require_size(size)
        with self._counting:
            if len(recent) == UPLOADS_PER_MINUTE and (wait := recent[0] + 60 - now) > 0:
                again = f"try again in {math.ceil(wait)} s"
                message = f"At most {UPLOADS_PER_MINUTE} uploads a minute; {again}."
                raise Refusal(429, message, wait)
            recent.append(now)
        try:
            self.records.require_quota(author.name, self.config.serve.quota)
        except OverQuota as over:
            raise self._over_quota(over) from None

    def quota_left(self, author: Author) -> int:
        return max(0, self.config.serve.quota - len(self.records.quota_used(author.name)))

    def _over_quota(self, over: OverQuota) -> Refusal:
        quota, when = self.config.serve.quota, self.in_words(over.free_at + 60)
        message = f"Your quota of {quota} in 24 hours is used up; the next is free at {when}."
        return Refusal(429, message, over.free_at - time.time())

    def accept(
        self, author: Author, given_name: str, content: bytes, arrived_at: float
    ) -> Submission:
        self._require_open(arrived_at)
        self.require_size(len(content))
        name = re.sub(r"[\x00-\x1f\ud800-\udfff]", "_", re.split(r"[/\\]", given_name)[-1])[
            -60:
        ].lstrip(". ")
        takes_more = self.config.submissions is not None
        if not (name.lower().endswith(".c") or (takes_more and is_submission_name(name))):
            kinds = (
                "a C, C++, Python or Java file, or a zip or tar archive"
                if takes_more
                else "one C file"
            )
            raise Refusal(415, f"Upload {kinds}; '{name}' is none by its name.")
        if not content:
            raise Refusal(400, f"'{name}' is empty.")
        try:
            quota = self.config.serve.quota
            return self.records.accept(author.name, name, content, arrived_at, quota)
        except OverQuota as over:
            raise self._over_quota(over) from None

    def submission(self, author: Author, number: int) -> Submission:
        """Numbers count within an author's own, so none can name another's."""
        if not (submission := self.records.submission(author.name, number)):
            raise Refusal(404, f"You have no submission {number}.")
        return submission

    def choose(self, author: Author, number: int) -> None:
        self._require_open(time.time())
        if (submission := self.submission(author, number)).state != "passed":
            raise Refusal(409, "Only a submission that has passed can be your entry.")
        self.records.choose(submission)

    def described(self, author: Author, submission: Submission, *, in_full: bool) -> dict[str, Any]:
        # It is done once the scorer has taken note, and so has placed the entry too.
        judged_at, board = submission.judged_at, self._board.get()
        is_noted = judged_at and (
            time.time() - judged_at > BOARD_WAIT_SECONDS or (board and board["as_of"] >= judged_at)
        )
        state = "timing" if submission.state == "passed" and not is_noted else submission.state
        if state == "queued" and submission.our_failures:
            state = "postponed"
        return {
            "number": submission.number,
            "file": submission.file_name,
            "arrived": self.in_words(submission.arrived_at),
            "state": state,
            "done": state in ("passed", "failed"),
            "place": self.records.place_in_queue(submission) if state == "queued" else None,
            "is_entry": submission.id == author.entry,
            "practice": json.loads(submission.practice or "[]"),
            "check": self.records.check_of(submission) if in_full else None,
        }

    def board(self) -> dict[str, Any]:
        deadline = time.monotonic() + BOARD_WAIT_SECONDS
        while not (board := self._board.get()):  # only just after the start
            if time.monotonic() > deadline:
                raise Refusal(503, "The board is not ready yet.", 5)
            time.sleep(0.05)
        return dict(board)

    def shown_name(self, author: Author) -> str:
        return author.pseudonym if self.config.serve.board == "pseudonyms" else author.name

    def leaderboard(self, author: Author) -> list[dict[str, Any]]:
        """Only in the author's own rows are the reason and the output whole."""
        board, name = self.board(), self.shown_name(author)
        own = {row["set"]: row for row in board["private"] if row["entrant"] == author.name}
        return [
            row | own.get(row["set"], {}) | {"entrant": name} if row["entrant"] == name else row
            for row in board["rows"]
        ]
