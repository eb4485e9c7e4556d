"""A C entrant as a solver: compiled and started at first use, and again after it dies."""

from dataclasses import replace
from pathlib import Path

from contest.base.cancellation import Cancellation
from contest.building.compiler import BuildSetup, CompileFailure, compile_entrant
from contest.field.entrants import SourceEntrant
from contest.sandbox.endings import Ending
from contest.solvers.reply import Demands, Reply, TimeBudget
from contest.solvers.session import Session

SURVIVED = (Ending.ANSWERED, Ending.GAVE_UP, Ending.TOO_LARGE)


class HostedSolver:
    def __init__(
        self,
        entrant: SourceEntrant,
        setup: BuildSetup,
        cancellation: Cancellation,
        demands: Demands,
    ) -> None:
        self._entrant, self._setup, self._cancellation = entrant, setup, cancellation
        self._demands = demands
        self._built: Path | Reply | None = None
        self._session: Session | None = None
        self.may_give_up = self.writes_proofs = False  # known once it has started

    def solve(self, text: bytes, variables: int, budget: TimeBudget) -> Reply:
        """The first call in each process is charged for init_sat() too."""
        start = Reply(Ending.ANSWERED) if self._session else self._start(budget)
        reply = start
        if start.ending is Ending.ANSWERED:
            reply = self._call(text, variables, budget)
            reply.cpu_seconds += start.cpu_seconds
            reply.wall_seconds += start.wall_seconds
        reply.init_seconds = start.cpu_seconds
        if reply.ending not in SURVIVED:
            self.close()
        return reply

    def close(self) -> None:
        if self._session:
            self._session.close()
            self._session = None

    def _start(self, budget: TimeBudget) -> Reply:
        if self._built is None:
            try:
                self._built = compile_entrant(self._entrant, self._setup, self._cancellation)
            except CompileFailure as failure:
                self._built = Reply(failure.ending, failure.detail, output=failure.output)
        if isinstance(self._built, Reply):
            return replace(self._built)
        self._session = Session(
            self._built, self._setup, budget.limits, self._cancellation, self._demands
        )
        reply = self._session.initialise(budget)
        self.may_give_up = self._session.may_give_up
        self.writes_proofs = self._session.writes_proofs
        return reply

    def _call(self, text: bytes, variables: int, budget: TimeBudget) -> Reply:
        assert self._session
        if self._demands.complete_only and self.may_give_up:
            return Reply(Ending.SAT_OUT, "it defines sat_gave_up(), so it is incomplete")
        if variables > self._session.max_variables:
            sizes = f"{variables} variables; it takes at most {self._session.max_variables}"
            return Reply(Ending.TOO_LARGE, f"the formula has {sizes}")
        return self._session.solve(text, variables, budget)
