"""Holds the answers: hands out what is still to do, and judges and stores what comes back."""

import logging
import threading
from dataclasses import dataclass, field, replace

from contest.base.errors import InputError
from contest.base.progress import Progress, Step
from contest.building.setup import BuildSetup
from contest.field.entrants import Entrant
from contest.judging.result_writer import ResultWriter
from contest.judging.verdicts import FATAL, FATAL_ANYWHERE, IN_WORDS, SOLVED, Verdict, judge
from contest.pools.attempt import Attempt
from contest.pools.job import Job, Task
from contest.sandbox.endings import Ending
from contest.sandbox.machine import Host
from contest.sets.draw import Draw
from contest.sets.manifest import Entry
from contest.solvers.reply import TimeBudget
from contest.store.database import Board

log = logging.getLogger(__name__)


@dataclass
class Referee:
    """What all run sets of one contest share."""

    writer: ResultWriter
    setup: BuildSetup
    progress: Progress
    # For each draw, the answers by the formula's hash.
    expected: dict[int, dict[str, str | None]] = field(default_factory=dict)
    lock: threading.Lock = field(default_factory=threading.Lock)
    overturned_a_key: bool = False
    sat_out: set[tuple[str, str]] = field(default_factory=set)  # set and entrant
    not_started: dict[str, InputError] = field(default_factory=dict)

    def save(self) -> None:
        with self.lock:
            self.writer.save()


@dataclass
class _Tally:
    budget: TimeBudget
    done: set[int]  # decoys too
    counted: int
    solved: int


class RunSet:
    """One entrant going through one set once. It is read from the store when work on it starts."""

    def __init__(
        self, referee: Referee, draw: Draw, board: Board, entrant: Entrant, run_id: int, repeat: int
    ) -> None:
        self._referee, self._draw, self._conditions = referee, draw, board.conditions
        self._entrant, self._run_id, self._repeat = entrant, run_id, repeat
        self._expected = referee.expected[board.draw_id]
        self._fatal = FATAL[board.conditions.scoring]
        self._label = f"{entrant.name} on {board.set_name}" + f", run {repeat + 1}" * (repeat > 0)
        self._tally: _Tally | None = None
        self._closed = False

    def remaining_job(self, tasks: list[Task]) -> Job | None:
        writer = self._referee.writer
        with self._referee.lock:
            if self._closed or self._fatal.keys() & writer.unsolved_verdicts(self._run_id):
                return None
            tally = self._tally or self._read_tally()
            remaining = tuple(task for task in tasks if task.position not in tally.done)
            if not remaining:
                return None
            self._tally = tally
            self._show(tally)
            complete_only = self._draw.formula_set.config.complete_solvers_only
            budget = replace(tally.budget)
            return Job(
                self._entrant,
                self._referee.setup,
                remaining,
                budget,
                complete_only,
                self._conditions.proofs,
            )

    def _read_tally(self) -> _Tally:
        stored = self._referee.writer.recorded(self._run_id, self._repeat)
        counted = [result for result in stored if result.position >= 0]
        cpu, wall = sum(r.cpu_seconds for r in counted), sum(r.wall_seconds for r in counted)
        return _Tally(
            TimeBudget(self._conditions.limits, cpu, wall),
            done={result.position for result in stored},
            counted=len(counted),
            solved=sum(result.verdict in SOLVED for result in counted),
        )

    def record(self, attempt: Attempt, host: Host) -> bool:
        with self._referee.lock:
            tally = self._tally
            if tally is None:
                return False
            if attempt.ending is Ending.SAT_OUT:
                self._referee.writer.update_run(self._run_id, sat_out=1)
                self._referee.sat_out.add((self._draw.formula_set.name, self._entrant.name))
                self._close(tally, "")
            elif attempt.ending is Ending.NOT_STARTED:
                self._referee.writer.update_run(self._run_id, obstacle=attempt.detail)
                error = InputError(
                    f"entrant '{self._entrant.name}': {attempt.detail}", attempt.output
                )
                self._referee.not_started[self._entrant.name] = error
                self._close(tally, "cannot start")
            elif attempt.position not in tally.done:
                if attempt.startup_seconds is not None:
                    self._referee.writer.update_run(
                        self._run_id, startup_seconds=attempt.startup_seconds
                    )
                self._store(tally, self._within_total(attempt, tally.budget), host)
            return not self._closed

    def _within_total(self, attempt: Attempt, budget: TimeBudget) -> Attempt:
        """Groups that run side by side each start with all that is left of the set's time."""
        total = budget.limits.total_cpu
        too_late = total and budget.spent_cpu + attempt.cpu_seconds > total
        if attempt.ending is not Ending.ANSWERED or attempt.position < 0 or not too_late:
            return attempt
        detail = f"passed the CPU limit of {total:g} s for the set"
        return replace(
            attempt, ending=Ending.CPU_LIMIT, detail=detail, answer=None, model="none", proof="none"
        )

    def _store(self, tally: _Tally, attempt: Attempt, host: Host) -> None:
        entry, counts = self._draw.by_position[attempt.position], attempt.position >= 0
        if attempt.is_certified and self._expected[entry.sha256] != attempt.answer:
            self._settle(entry, attempt)
        verdict, reason = judge(
            attempt,
            self._expected[entry.sha256],
            require_model=self._conditions.require_model,
            require_proof=bool(self._conditions.proofs),
        )
        tally.done.add(attempt.position)
        if counts:
            tally.counted += 1
            tally.solved += verdict in SOLVED
            tally.budget.charge(attempt.cpu_seconds, attempt.wall_seconds)
        is_last = len(tally.done) == len(self._draw.by_position)
        # Output is all that the process has printed so far, so it need only be kept at the end.
        if attempt.output and verdict in SOLVED and not is_last:
            attempt = replace(attempt, output="")
        self._referee.writer.add(
            attempt,
            verdict,
            reason,
            run_id=self._run_id,
            repeat=self._repeat,
            group_number=self._draw.group_numbers[entry.group],
            host=host,
        )
        if verdict in (self._fatal if counts else FATAL_ANYWHERE):
            where = "" if verdict is Verdict.COMPILE_ERROR else f" on {entry.group}/{entry.name}"
            self._close(tally, f"{verdict}{where}")
        elif is_last:
            self._close(tally, f"{tally.solved} solved in {tally.budget.spent_cpu:.2f} s")
        else:
            self._show(tally)

    def _settle(self, entry: Entry, attempt: Attempt) -> None:
        referee, path = self._referee, f"{self._draw.formula_set.name}/{entry.relative_path}"
        assert attempt.answer
        referee.writer.settle(entry.sha256, attempt.answer, self._entrant.name)
        if overturned := self._expected[entry.sha256]:
            referee.overturned_a_key = True
            log.warning(
                "THE ANSWER KEY IS WRONG: %s gave a checked %s of %s, which the key calls %s. "
                "Every answer on it has been judged again.",
                self._entrant.name,
                "model" if attempt.answer == "sat" else "refutation",
                path,
                IN_WORDS[overturned],
            )
        for answers in referee.expected.values():
            answers[entry.sha256] = attempt.answer

    def _show(self, tally: _Tally, outcome: str = "") -> None:
        status = outcome if self._closed else f"{tally.budget.spent_cpu:.1f} s"
        total = len(self._draw.entries)
        self._referee.progress(Step(self._label, tally.counted, total, status, self._closed))

    def _close(self, tally: _Tally, outcome: str) -> None:
        self._closed, self._tally = True, None
        self._referee.writer.save()
        self._show(tally, outcome)


@dataclass(frozen=True)
class Batch:
    """The part of a run set that one process runs: the whole set, or one group."""

    run_set: RunSet
    tasks: list[Task]

    def remaining_job(self) -> Job | None:
        return self.run_set.remaining_job(self.tasks)

    def record(self, attempt: Attempt, host: Host) -> bool:
        return self.run_set.record(attempt, host)
