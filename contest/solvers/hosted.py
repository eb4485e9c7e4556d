"""A C entrant as a solver: compiled and started at first use, and again after it dies."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path

from contest.base.cancellation import Cancellation
from contest.base.errors import InputError
from contest.building.compiler import SMALLEST_ENTRANT, compile_entrant
from contest.building.setup import BuildSetup, CompileFailure
from contest.field.entrants import SourceEntrant
from contest.sandbox.endings import Ending
from contest.solvers.postmortem import NOT_LOADED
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
        self.session: Session | None = None
        self.may_give_up = self.writes_proofs = False  # known once it has started

    def solve(self, text: bytes, variables: int, budget: TimeBudget) -> Reply:
        """The first call in each process is charged for init_sat() too."""
        start = Reply(Ending.ANSWERED) if self.session else self._start(budget)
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
        if self.session:
            self.session.close()
            self.session = None

    def _start(self, budget: TimeBudget) -> Reply:
        if self._built is None:
            try:
                self._built = compile_entrant(self._entrant, self._setup, self._cancellation)
            except CompileFailure as failure:
                self._built = Reply(failure.ending, failure.detail, output=failure.output)
        if isinstance(self._built, Reply):
            return replace(self._built)
        self.session = Session(
            self._built, self._setup, budget.limits, self._cancellation, self._demands
        )
        reply = self.session.initialise(budget)
        if NOT_LOADED in reply.detail and self._entrant is not SMALLEST_ENTRANT:
            self._rule_out_own_failure(budget)
        self.may_give_up = self.session.may_give_up
        self.writes_proofs = self.session.writes_proofs
        return reply

    def _rule_out_own_failure(self, budget: TimeBudget) -> None:
        """An entrant can forge the message, so an empty one has to fail in the same way."""
        config = self._setup.config
        every_library = {"libraries": ("-Wl,--no-as-needed", *config.libraries)}
        setup = replace(self._setup, config=config.model_copy(update=every_library))
        probe = HostedSolver(SMALLEST_ENTRANT, setup, self._cancellation, Demands(3, 1))
        with closing(probe):
            reply = probe.solve(b"(1)", 1, TimeBudget(budget.limits))
        if NOT_LOADED in reply.detail:
            cause = reply.detail.partition(NOT_LOADED)[2]
            raise InputError(
                f"with these compiler.libraries, not even an empty entrant can be loaded{cause}",
                "list that library, or its folder, in compiler.readable",
            )

    def _call(self, text: bytes, variables: int, budget: TimeBudget) -> Reply:
        assert self.session
        if self._demands.complete_only and self.may_give_up:
            return Reply(Ending.SAT_OUT, "it defines sat_gave_up(), so it is incomplete")
        if variables > self.session.max_variables:
            sizes = f"{variables} variables; it takes at most {self.session.max_variables}"
            return Reply(Ending.TOO_LARGE, f"the formula has {sizes}")
        return self.session.solve(text, variables, budget)
