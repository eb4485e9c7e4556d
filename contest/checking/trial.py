"""Puts a sequence of formulas to one build of an entrant, until it fails."""

import time
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field

from contest.base.cancellation import Cancellation
from contest.building.setup import BuildSetup
from contest.checking.cases import QUICK_SECONDS, Case
from contest.checking.outcome import PhaseCount
from contest.config.sets import Limits, LimitsConfig
from contest.field.entrants import Entrant, SourceEntrant
from contest.judging.verdicts import NO_PROOF, SOLVED, Verdict, judge
from contest.pools.attempt import Attempt
from contest.pools.perform import examine
from contest.proofs.checker import Checker
from contest.sandbox.endings import Ending
from contest.solvers.opening import Solver, open_solver
from contest.solvers.reply import GAVE_UP, Demands, TimeBudget

CHECK_SECONDS = 1.0
MIN_TEXT_BYTES = 2**18  # holds any formula that the check makes itself
SANITIZED_MEMORY = 6 * 2**30

# Opens each later process if init_sat() is slow, so that it gets a tiny formula's patient limit.
_WARM_UP = Case.of([[1]])


@dataclass(frozen=True)
class Fault:
    calls: list[Case]  # all that the process was given; the last one failed
    verdict: Verdict
    reason: str
    attempt: Attempt
    tiny_seconds: float  # the most that a tiny formula took, where it did not run out of time


@dataclass(frozen=True)
class Subject:
    entrant: Entrant
    setup: BuildSetup
    cancellation: Cancellation
    patience_seconds: float  # a tiny formula that takes longer is an endless loop
    limits: LimitsConfig = field(default_factory=LimitsConfig)  # of memory and stack
    with_proofs: bool = False
    is_local_search: bool = False  # of a program, which has no sat_gave_up() to say so
    startup_seconds: float = 0.0  # of a program that starts anew for each formula

    def open(self, cases: Sequence[Case] = ()) -> Solver:
        demands = Demands(
            text_bytes=max([MIN_TEXT_BYTES, *(len(case.text) for case in cases)]),
            variables=max([1000, *(case.formula.highest_variable for case in cases)]),
            proof_bytes=self.limits.proof_size * self.with_proofs,
        )
        return open_solver(self.entrant, self.setup, self.cancellation, demands)

    def budget(self, cpu_seconds: float, wall_seconds: float) -> TimeBudget:
        memory = int(self.limits.memory)
        if self.setup.sanitizers:  # shadow memory and red zones come on top of the entrant's own
            memory = max(3 * memory, SANITIZED_MEMORY)
        return TimeBudget(Limits(cpu_seconds, wall_seconds, None, None, memory, self.limits.stack))


class Trial:
    """One process for as long as it lives. Slowness ends the process, but is no fault."""

    def __init__(self, subject: Subject, cases: Sequence[Case] = ()) -> None:
        self._subject, self._solver = subject, subject.open(cases)
        rules = subject.limits.proof_rules(CHECK_SECONDS)
        self._checker = Checker(rules, subject.setup.sandbox, subject.cancellation)
        self._is_hosted, self._is_replay = isinstance(subject.entrant, SourceEntrant), bool(cases)
        self._calls: list[Case] = []
        self._tiny_seconds = self._spent_seconds = 0.0
        self._slow_to_start = False
        self._answered = self._slow = self._declined = 0

    @property
    def incomplete(self) -> bool:
        return self._solver.may_give_up or self._subject.is_local_search

    @property
    def writes_proofs(self) -> bool:
        return self._solver.writes_proofs

    def clock(self) -> float:
        """Seconds of work so far. A busy machine makes a check slower, and no less thorough."""
        return time.thread_time() + self._spent_seconds

    def close(self) -> None:
        self._solver.close()

    def take_count(self, name: str, total: int) -> PhaseCount:
        """How the calls since the last count went."""
        count = PhaseCount(name, total, self._answered, self._slow, self._declined)
        self._answered = self._slow = self._declined = 0
        return count

    def put_after_warm_up(self, case: Case, seconds: float) -> Fault | None:
        needs_patience = self._slow_to_start and not self._calls and not case.is_tiny
        if needs_patience and (fault := self.put(_WARM_UP)):
            return fault
        return self.put(case, seconds)

    def put_all(self, cases: Sequence[Case], seconds: float) -> Fault | None:
        return next(filter(None, (self.put(case, seconds) for case in cases)), None)

    def put(self, case: Case, seconds: float = QUICK_SECONDS) -> Fault | None:
        must_answer = case.is_tiny and not self.incomplete
        if must_answer or (case.is_tiny and not self._calls):
            seconds = self._subject.patience_seconds
        seconds += 2 * self._subject.startup_seconds
        budget = self._subject.budget(seconds, seconds + 1 + seconds * must_answer)
        self._calls = [*self._calls, case] if self._is_hosted else [case]
        reply = self._solver.solve(case.text, case.formula.highest_variable, budget)
        if reply.ending is Ending.MEMORY_LIMIT and self._calls[1:] and not self._is_replay:
            self._calls = []  # a leak is judged by the length of a set, not by that of this check
            return self.put(case, seconds)
        attempt = examine(0, case.text, case.formula.highest_variable, reply, self._checker)
        self._spent_seconds += max(reply.cpu_seconds, reply.wall_seconds / 4)
        self._slow_to_start |= reply.init_seconds > QUICK_SECONDS / 3
        expected = case.expected if attempt.answer and not attempt.is_certified else None
        verdict, reason = judge(
            attempt,
            expected,
            require_model=False,
            require_proof=self._subject.with_proofs,
        )
        if reason == NO_PROOF:  # it offers proofs, so this would cost it a set that demands them
            return Fault(self._calls, verdict, "it wrote no proof", attempt, self._tiny_seconds)
        if (
            reply.ending is Ending.GAVE_UP
            and case.is_tiny
            and not self._is_hosted
            and reply.detail != GAVE_UP
        ):
            return Fault(self._calls, verdict, reason, attempt, self._tiny_seconds)
        if case.is_tiny and verdict is not Verdict.TIMEOUT:
            self._tiny_seconds = max(self._tiny_seconds, attempt.cpu_seconds)
        if verdict is Verdict.TIMEOUT and (not must_answer or self.incomplete):
            self._slow += 1
            self._calls = []
        elif verdict is Verdict.UNKNOWN:
            self._declined += 1
        elif verdict in SOLVED:
            self._answered += case is not _WARM_UP
        else:
            return Fault(self._calls, verdict, reason, attempt, self._tiny_seconds)
        return None


def first_fault(subject: Subject, cases: Sequence[Case], seconds: float) -> Fault | None:
    """Exactly these calls, in a new process."""
    with closing(Trial(subject, cases)) as trial:
        return trial.put_all(cases, seconds)
