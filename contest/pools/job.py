"""The unit of work, the same on this machine and on a cluster: one entrant, some formulas."""

import zlib
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Protocol

from contest.base.cancellation import Cancellation
from contest.building.compiler import BuildSetup
from contest.field.entrants import CommandEntrant, Entrant
from contest.pools.attempt import Attempt
from contest.sandbox.machine import Host
from contest.sets.sources import FormulaSource, Recipe
from contest.sets.text import drawn_text, verified_text
from contest.solvers.command import CommandSolver
from contest.solvers.hosted import HostedSolver
from contest.solvers.reply import TimeBudget

# How often a pool lets its caller store what has arrived.
TICK_SECONDS = 0.1


@dataclass(frozen=True)
class Task:
    """A formula, and never its answer."""

    position: int
    sha256: str
    size: int
    variables: int
    source: FormulaSource | bytes  # or its compressed text
    path: str | None  # of its text on this host

    def text(self) -> bytes:
        if isinstance(self.source, bytes):
            return zlib.decompress(self.source)
        if self.path:
            return verified_text(self.path, self.sha256, self.source)
        return drawn_text(self.source, self.sha256, f"formula {self.position + 1} of the set")

    def portable(self) -> "Task":
        """The same task for a host that shares no files with this one."""
        source = self.source if isinstance(self.source, Recipe) else zlib.compress(self.text(), 1)
        return replace(self, source=source, path=None)


@dataclass(frozen=True)
class Job:
    entrant: Entrant
    setup: BuildSetup
    tasks: tuple[Task, ...]
    budget: TimeBudget
    complete_only: bool = False


class Assignment(Protocol):
    """A job as its scheduler sees it. The other side holds the answers and the store."""

    def remaining_job(self) -> Job | None:
        """What is still to do, with the time that is left for it."""

    def record(self, attempt: Attempt, host: Host) -> bool:
        """Returns whether to go on."""


def open_solver(
    entrant: Entrant,
    setup: BuildSetup,
    cancellation: Cancellation,
    *,
    text_bytes: int,
    variables: int,
    complete_only: bool = False,
) -> HostedSolver | CommandSolver:
    if isinstance(entrant, CommandEntrant):
        return CommandSolver(entrant, setup.sandbox, cancellation)
    return HostedSolver(
        entrant,
        setup,
        cancellation,
        text_bytes=text_bytes,
        variables=variables,
        complete_only=complete_only,
    )


def perform(job: Job, cancellation: Cancellation) -> Generator[Attempt, None, None]:
    """Goes on after a failure, in a new process, until the caller closes it."""
    budget = replace(job.budget)
    solver = open_solver(
        job.entrant,
        job.setup,
        cancellation,
        text_bytes=max(task.size for task in job.tasks),
        variables=max(task.variables for task in job.tasks),
        complete_only=job.complete_only,
    )
    with closing(solver):
        for task in job.tasks:
            text = task.text()
            if budget.cpu <= 0:
                reply = budget.out_of_cpu()
            elif budget.wall <= 0:
                reply = budget.out_of_wall(0)
            else:
                reply = solver.solve(text, task.variables, budget)
            cancellation.check()
            yield Attempt.of(task.position, text, reply)
