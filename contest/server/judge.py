"""Takes submissions from the queue: checks them, times them, and puts each entry in entrants/.

Each step is recorded once it is done, so a judge that was killed goes on with the next.
"""

import logging
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import Any

from contest.api.folder import Folder
from contest.api.results import StoredResults
from contest.base.cancellation import Cancellation
from contest.base.errors import ContestError
from contest.base.files import scratch_folder
from contest.base.progress import silent
from contest.checking.check import check_entrant
from contest.checking.defaults import DEFAULT_SEED, PATIENCE_SECONDS
from contest.field.entrants import Entrant
from contest.field.placing import packed_entry, place_entry
from contest.judging.competition import Options
from contest.judging.verdicts import Status
from contest.sandbox.confinement import Sandbox
from contest.sandbox.cores import own_core
from contest.server.outcomes import described_check, described_practice
from contest.server.records import Records, Submission

log = logging.getLogger(__name__)

IDLE_SECONDS = 0.1
CATCH_UP_SECONDS = 30


def _packed(records: Records, submission: Submission) -> tuple[str, bytes]:
    return packed_entry({submission.file_name: records.content(submission)})


def place_entries(folder: Path, records: Records) -> None:
    for author in records.unplaced():
        assert author.entry
        place_entry(folder, author.name, *_packed(records, records.numbered(author.entry)))
        records.mark_placed(author)


class Judge:
    def __init__(self, path: Path, options: Options, at_once: int) -> None:
        self._path, self._options, self._at_once = path, options, at_once
        self._records = Records(Folder(path).path)
        self._caught_up_at = -float("inf")

    def work(self) -> None:
        for submission in self._records.waiting():
            if submission.state != "queued":
                self._records.set_state(submission, "queued")
        while True:
            if batch := self._next_batch():
                self._judge(batch)
            elif time.monotonic() - self._caught_up_at > CATCH_UP_SECONDS:
                self._catch_up()
            else:
                time.sleep(IDLE_SECONDS)

    def _next_batch(self) -> list[Submission]:
        """Of different authors, because their entrants' names must differ."""
        batch: dict[str, Submission] = {}
        for submission in self._records.waiting():
            if submission.retry_at <= time.time():
                batch.setdefault(submission.author, submission)
        # What has failed before goes alone, so that it cannot take others with it.
        first = [*batch.values()][: self._at_once]
        return first[:1] if any(each.our_failures for each in first) else first

    def _judge(self, batch: list[Submission]) -> None:
        try:
            folder = Folder(self._path)
            with ThreadPoolExecutor(len(batch)) as pool:
                entrants = list(pool.map(lambda each: _check(folder, each), batch))
            self._time(folder, [(s, e) for s, e in zip(batch, entrants, strict=True) if e])
        except Exception as error:  # whatever it is, it is ours, and the queue must go on
            names = ", ".join(f"{each.author} #{each.number}" for each in batch)
            hint = f" ({error.hint})" if isinstance(error, ContestError) and error.hint else ""
            log.warning("could not judge %s, and will try again: %s%s", names, error, hint)
            for submission in batch:
                self._records.postpone(submission)

    def _time(self, folder: Folder, checked: list[tuple[Submission, Entrant]]) -> None:
        if not checked:
            return
        sets = folder.config.practice_sets
        view = folder.narrowed(sets, [entrant for _, entrant in checked])
        if sets and (unstarted := view.run(sets, [], self._options, silent)[1]):
            raise unstarted
        with StoredResults(view).standings() as standings:
            for submission, entrant in checked:
                rows = [described_practice(standings, name, entrant.name) for name in sets]
                passed = not {row["status"] for row in rows} & {
                    Status.DISQUALIFIED,
                    Status.COMPILE_ERROR,
                }
                _finish(self._records, submission, passed, rows)

    def _catch_up(self) -> None:
        """Times an entry again when the practice sets or their conditions have changed."""
        self._caught_up_at = time.monotonic()
        try:
            folder = Folder(self._path)
            sets = folder.config.practice_sets
            names = [author.name for author in self._records.authors() if author.placed]
            for name in StoredResults(folder.narrowed(sets)).outdated(sets, names)[: self._at_once]:
                if not folder.run(sets, [name], self._options, silent)[1]:
                    self._caught_up_at = -float("inf")
        except (ContestError, OSError) as error:
            log.warning("could not time the entries again: %s", error)


def _check(folder: Folder, submission: Submission) -> Entrant | None:
    """The entrant, if it passes."""
    with closing(Records(folder.path)) as records, scratch_folder() as scratch:
        suffix, content = _packed(records, submission)
        path = scratch / f"{submission.author}{suffix}"
        path.write_bytes(content)
        entrant = folder.entrant_at(path)
        if (outcome := records.check_of(submission)) is None:
            with own_core(Cancellation()):
                records.set_state(submission, "checking")
                found = check_entrant(
                    entrant,
                    folder.config.compiler,
                    Sandbox(True, folder.path),
                    seed=DEFAULT_SEED,
                    patience_seconds=PATIENCE_SECONDS,
                    replay=[],
                    sets={name: folder.config.sets[name] for name in folder.config.practice_sets},
                )
            records.keep_check(submission, outcome := described_check(found, submission.file_name))
        if not outcome["passed"]:
            _finish(records, submission, False, [])
            return None
        records.set_state(submission, "timing")
    return entrant


def _finish(records: Records, submission: Submission, passed: bool, practice: list[Any]) -> None:
    records.finish(submission, passed, practice)
    log.info("%s #%d %s", submission.author, submission.number, "passed" if passed else "failed")
