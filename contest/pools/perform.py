"""Does a job, on the core that the calling thread holds."""

from collections.abc import Generator
from contextlib import closing
from dataclasses import replace
from functools import partial

from contest.base.cancellation import Cancellation
from contest.base.errors import CannotStart
from contest.formula.formula import false_clause, write_as_dimacs
from contest.pools.attempt import Attempt, ModelCheck
from contest.pools.job import Job, Task
from contest.proofs.checker import Checker, ProofCheck
from contest.sandbox.endings import Ending
from contest.solvers.command import CommandSolver
from contest.solvers.hosted import SURVIVED, HostedSolver
from contest.solvers.opening import Solver, open_solver
from contest.solvers.reply import Demands, Reply, TimeBudget

STARTUP_SECONDS = 3.0


def perform(job: Job, cancellation: Cancellation) -> Generator[Attempt, None, None]:
    """Goes on after a failure, in a new process, until the caller closes it.

    A proof is checked between two calls, so that it never shares the core with one.
    """
    demands = Demands(
        text_bytes=max(task.size for task in job.tasks),
        variables=max(task.variables for task in job.tasks),
        proof_bytes=job.proofs.proof_size if job.proofs else 0,
        complete_only=job.complete_only,
    )
    checker = Checker(job.proofs, job.setup.sandbox, cancellation) if job.proofs else None
    with closing(open_solver(job.entrant, job.setup, cancellation, demands)) as solver:
        caller = _Caller(solver, replace(job.budget))
        wants_startup = isinstance(solver, CommandSolver)
        for task in job.tasks:
            try:
                attempt = _attempt(task, caller, checker)
            except CannotStart as error:
                yield Attempt(
                    task.position, Ending.NOT_STARTED, str(error), None, "none", output=error.hint
                )
                return
            if wants_startup and attempt.answer:
                attempt.startup_seconds, wants_startup = _startup_seconds(solver, job), False
            cancellation.check()
            yield attempt


def _attempt(task: Task, caller: "_Caller", checker: Checker | None) -> Attempt:
    text = task.text()
    return examine(task.position, text, task.variables, caller.call(task, text), checker)


def _startup_seconds(solver: Solver, job: Job) -> float | None:
    """What a program needs for a formula that takes no search."""
    limits = replace(job.budget.limits, formula_cpu=STARTUP_SECONDS, formula_wall=STARTUP_SECONDS)
    reply = solver.solve(b"(1,2,3)(-1,2,-3)", 3, TimeBudget(limits))
    return reply.cpu_seconds if reply.ending in SURVIVED else None


def examine(
    position: int,
    text: bytes,
    variables: int,
    reply: Reply,
    checker: Checker | None = None,
) -> Attempt:
    """Checks the model or the proof that came with a reply."""
    model: ModelCheck = "none" if reply.model is None else "valid"
    detail = reply.detail
    if reply.model is not None and (clause := false_clause(text, reply.model)):
        shown = clause if len(clause) <= 60 else f"{clause[:56]}...)"
        model, detail = "invalid", f"its model does not satisfy the clause {shown}"
    proof = ProofCheck("none")
    if checker and reply.proof:
        proof = checker.check(partial(write_as_dimacs, text, variables), reply.proof)
        detail = "its proof is rejected: " * (proof.state == "invalid") + proof.reason
    return Attempt(
        position=position,
        ending=reply.ending,
        detail=detail,
        answer=reply.answer,
        model=model,
        proof=proof.state,
        steps=reply.steps,
        cpu_seconds=reply.cpu_seconds,
        init_seconds=reply.init_seconds,
        wall_seconds=reply.wall_seconds,
        output=reply.output,
    )


class _Caller:
    """Charges each counted formula what it would have cost with no decoy before it."""

    def __init__(self, solver: Solver, budget: TimeBudget) -> None:
        self._solver, self._budget = solver, budget
        self._uncounted = replace(budget.limits, total_cpu=None, total_wall=None)
        self._init_seconds = 0.0
        self._counted: list[Task] = []  # since the last one that ended a process
        self._met_a_decoy = False

    def call(self, task: Task, text: bytes) -> Reply:
        if task.is_decoy:
            self._met_a_decoy = isinstance(self._solver, HostedSolver)  # others keep nothing
            reply = self._put(task, text, TimeBudget(self._uncounted))
            if reply.ending is Ending.MEMORY_LIMIT:
                self._start_over_without_decoys()
            return reply
        if self._budget.cpu <= 0:
            return self._budget.out_of_cpu()
        if self._budget.wall <= 0:
            return self._budget.out_of_wall(0)
        reply = self._put(task, text, replace(self._budget))
        if reply.ending is Ending.MEMORY_LIMIT and self._start_over_without_decoys():
            reply = self._put(task, text, replace(self._budget))
        # init_sat() is paid for by the first counted formula, however often a decoy repeated it.
        due = 0.0 if self._counted else self._init_seconds
        reply.cpu_seconds += due - reply.init_seconds
        reply.init_seconds = due
        self._budget.charge(reply.cpu_seconds, reply.wall_seconds)
        self._counted.append(task)
        if reply.ending not in SURVIVED:
            self._counted, self._met_a_decoy = [], False
        return reply

    def _put(self, task: Task, text: bytes, budget: TimeBudget) -> Reply:
        reply = self._solver.solve(text, task.variables, budget)
        self._init_seconds = reply.init_seconds or self._init_seconds
        return reply

    def _start_over_without_decoys(self) -> bool:
        """Leaves an entrant that leaks with just what its counted formulas have leaked."""
        if not self._met_a_decoy:
            return False
        self._met_a_decoy = False
        replies = (self._put(t, t.text(), TimeBudget(self._uncounted)) for t in self._counted)
        return all(reply.ending in SURVIVED for reply in replies)
