"""Holds the answers: hands out what is still to do, and judges and stores what comes back."""

import logging
import threading
from dataclasses import dataclass, field, replace

from contest.execution.compiler import Workshop
from contest.execution.job import Attempt, Job, Task
from contest.execution.machine import Host
from contest.execution.reply import Allowance, Ending
from contest.field import Entrant
from contest.progress import Progress, Step
from contest.results.ledger import Ledger
from contest.results.store import Board
from contest.results.verdicts import FATAL, SOLVED, Verdict, judge
from contest.sets.draw import Draw

log = logging.getLogger(__name__)


@dataclass
class Referee:
    """What all heats of one contest share."""

    ledger: Ledger
    workshop: Workshop
    progress: Progress
    # For each draw, the answers by the formula's hash.
    expected: dict[int, dict[str, str | None]] = field(default_factory=dict)
    lock: threading.Lock = field(default_factory=threading.Lock)
    overturned_a_key: bool = False

    def save(self) -> None:
        with self.lock:
            self.ledger.save()


@dataclass
class _Tally:
    allowance: Allowance
    done: set[int]
    solved: int


class Heat:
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
        ledger = self._referee.ledger
        with self._referee.lock:
            if self._closed or self._fatal.keys() & ledger.unsolved_verdicts(self._run_id):
                return None
            tally = self._tally or self._read_tally()
            remaining = tuple(task for task in tasks if task.position not in tally.done)
            if not remaining:
                return None
            self._tally = tally
            self._show(tally)
            complete_only = self._draw.formula_set.config.complete_solvers_only
            allowance = replace(tally.allowance)
            return Job(self._entrant, self._referee.workshop, remaining, allowance, complete_only)

    def _read_tally(self) -> _Tally:
        stored = self._referee.ledger.recorded(self._run_id, self._repeat)
        cpu, wall = sum(r.cpu_seconds for r in stored), sum(r.wall_seconds for r in stored)
        return _Tally(
            Allowance(self._conditions.limits, cpu, wall),
            done={result.position for result in stored},
            solved=sum(result.verdict in SOLVED for result in stored),
        )

    def record(self, attempt: Attempt, host: Host) -> bool:
        with self._referee.lock:
            tally = self._tally
            if tally is None:
                return False
            if attempt.ending is Ending.SAT_OUT:
                self._referee.ledger.mark_sat_out(self._run_id)
                self._close(tally, f"sits out: {attempt.detail}")
            elif attempt.position not in tally.done:
                self._store(tally, self._within_total(attempt, tally.allowance), host)
            return not self._closed

    def _within_total(self, attempt: Attempt, allowance: Allowance) -> Attempt:
        """Groups that run side by side each start with all that is left of the set's time."""
        total = allowance.limits.total_cpu
        too_late = total and allowance.spent_cpu + attempt.cpu_seconds > total
        if attempt.ending is not Ending.ANSWERED or not too_late:
            return attempt
        detail = f"passed the CPU limit of {total:g} s for the set"
        return replace(attempt, ending=Ending.CPU_LIMIT, detail=detail, answer=None, model="none")

    def _store(self, tally: _Tally, attempt: Attempt, host: Host) -> None:
        entry = self._draw.entries[attempt.position]
        if attempt.model == "valid" and self._expected[entry.sha256] != "sat":
            self._accept_proof(entry.sha256, entry.relative_path)
        verdict, reason = judge(
            *(attempt.ending, attempt.answer, attempt.model, attempt.detail),
            expected=self._expected[entry.sha256],
            require_model=self._conditions.require_model,
        )
        # Output is all that the process has printed so far, so it need only be kept at the end.
        if attempt.output and verdict in SOLVED and len(tally.done) + 1 < len(self._draw.entries):
            attempt = replace(attempt, output="")
        place = (self._run_id, self._repeat, self._draw.group_numbers[attempt.position])
        self._referee.ledger.add(place, attempt, (verdict, reason), host)
        tally.done.add(attempt.position)
        tally.solved += verdict in SOLVED
        tally.allowance.charge(attempt.cpu_seconds, attempt.wall_seconds)
        if verdict in self._fatal:
            where = "" if verdict is Verdict.COMPILE_ERROR else f" on {entry.group}/{entry.name}"
            self._close(tally, f"{verdict}{where}")
        elif len(tally.done) == len(self._draw.entries):
            self._close(tally, f"{tally.solved} solved in {tally.allowance.spent_cpu:.2f} s")
        else:
            self._show(tally)

    def _accept_proof(self, sha256: str, path: str) -> None:
        referee = self._referee
        if self._expected[sha256] == "unsat":
            referee.overturned_a_key = True
            log.warning(
                "THE ANSWER KEY IS WRONG: %s gave a checked model of %s/%s, which the key calls "
                "unsatisfiable. Every answer on it has been judged again.",
                *(self._entrant.name, self._draw.formula_set.name, path),
            )
        referee.ledger.prove_satisfiable(sha256, self._entrant.name)
        for answers in referee.expected.values():
            answers[sha256] = "sat"

    def _show(self, tally: _Tally, outcome: str = "") -> None:
        status = outcome or f"{tally.allowance.spent_cpu:.1f} s"
        total = len(self._draw.entries)
        self._referee.progress(Step(self._label, len(tally.done), total, status, bool(outcome)))

    def _close(self, tally: _Tally, outcome: str) -> None:
        self._closed, self._tally = True, None
        self._referee.ledger.save()
        self._show(tally, outcome)


@dataclass(frozen=True)
class Leg:
    """The part of a heat that one process runs: the whole set, or one group."""

    heat: Heat
    tasks: list[Task]

    def remaining_job(self) -> Job | None:
        return self.heat.remaining_job(self.tasks)

    def record(self, attempt: Attempt, host: Host) -> bool:
        return self.heat.record(attempt, host)
