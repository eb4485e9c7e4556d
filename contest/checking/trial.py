"""Puts a sequence of formulas to one build of an entrant, until it fails."""

import time
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass

from contest.base.cancellation import Cancellation
from contest.building.compiler import BuildSetup
from contest.checking.cases import QUICK_SECONDS, Case
from contest.checking.outcome import PhaseCount
from contest.config.sets import LimitsConfig
from contest.field.entrants import SourceEntrant
from contest.judging.verdicts import NO_PROOF, SOLVED, Verdict, judge
from contest.pools.attempt import Attempt
from contest.pools.perform import examine
from contest.proofs.checker import Checker
from contest.solvers.hosted import HostedSolver
from contest.solvers.reply import Demands, TimeBudget

CHECK_SECONDS = 1.0
MIN_TEXT_BYTES = 2**18  # holds any formula that the check makes itself
SANITIZED_MEMORY = "6 GiB"  # shadow memory and red zones come on top of the entrant's own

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
    entrant: SourceEntrant
    setup: BuildSetup
    cancellation: Cancellation
    patience_seconds: float  # a tiny formula that takes longer is an endless loop
    with_proofs: bool = False


class Trial:
    """One process for as long as it lives. Slowness ends the process, but is no fault."""

    def __init__(self, subject: Subject, cases: Sequence[Case] = ()) -> None:
        self._subject, rules = subject, LimitsConfig().proof_rules(CHECK_SECONDS)
        self._checker = Checker(rules, subject.setup.sandbox, subject.cancellation)
        self._solver = HostedSolver(
            subject.entrant,
            subject.setup,
            subject.cancellation,
            Demands(
                text_bytes=max([MIN_TEXT_BYTES, *(len(case.text) for case in cases)]),
                variables=max([1000, *(case.formula.highest_variable for case in cases)]),
                proof_bytes=rules.proof_size * subject.with_proofs,
            ),
        )
        self._calls: list[Case] = []
        self._tiny_seconds = self._spent_seconds = 0.0
        self._slow_to_start = False
        self._answered = self._slow = self._declined = 0

    @property
    def incomplete(self) -> bool:
        return self._solver.may_give_up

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
        settings = {"formula_cpu": seconds, "formula_wall": seconds + 1 + seconds * must_answer}
        memory = {"memory": SANITIZED_MEMORY} if self._subject.setup.sanitized else {}
        limits = LimitsConfig.model_validate(settings | memory).resolve()
        self._calls.append(case)
        reply = self._solver.solve(case.text, case.formula.highest_variable, TimeBudget(limits))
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
