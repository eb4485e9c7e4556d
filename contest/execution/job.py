"""The unit of work, the same on this machine and on a cluster: one entrant, some formulas."""

import zlib
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Literal, Protocol

from contest.execution.cancellation import Cancellation
from contest.execution.command import CommandSolver
from contest.execution.compiler import Workshop
from contest.execution.hosted import HostedSolver
from contest.execution.machine import Host
from contest.execution.reply import Allowance, Ending, Reply
from contest.field import CommandEntrant, Entrant
from contest.formula.formula import false_clause
from contest.sets.manifest import Answer
from contest.sets.origins import Origin, Recipe
from contest.sets.text import drawn_text, verified_text

# How often a pool lets its caller store what has arrived.
TICK_SECONDS = 0.1

ModelCheck = Literal["none", "valid", "invalid"]


@dataclass(frozen=True)
class Task:
    """A formula, and never its answer."""

    position: int
    sha256: str
    size: int
    variables: int
    origin: Origin | bytes  # or its compressed text
    path: str | None  # of its text on this host

    def text(self) -> bytes:
        if isinstance(self.origin, bytes):
            return zlib.decompress(self.origin)
        if self.path:
            return verified_text(self.path, self.sha256, self.origin)
        return drawn_text(self.origin, self.sha256, f"formula {self.position + 1} of the set")

    def portable(self) -> "Task":
        """The same task for a host that shares no files with this one."""
        origin = self.origin if isinstance(self.origin, Recipe) else zlib.compress(self.text(), 1)
        return replace(self, origin=origin, path=None)


@dataclass(frozen=True)
class Job:
    entrant: Entrant
    workshop: Workshop
    tasks: tuple[Task, ...]
    allowance: Allowance
    complete_only: bool = False


@dataclass
class Attempt:
    """What happened on one formula, before it is compared with the key."""

    position: int
    ending: Ending
    detail: str
    answer: Answer | None
    model: ModelCheck
    steps: int | None
    cpu_seconds: float
    init_seconds: float
    wall_seconds: float
    output: str

    @classmethod
    def of(cls, position: int, text: bytes, reply: Reply) -> "Attempt":
        model: ModelCheck = "none" if reply.model is None else "valid"
        detail = reply.detail
        if reply.model is not None and (clause := false_clause(text, reply.model)):
            shown = clause if len(clause) <= 60 else f"{clause[:56]}...)"
            model, detail = "invalid", f"its model does not satisfy the clause {shown}"
        return cls(
            *(position, reply.ending, detail, reply.answer, model, reply.steps),
            *(reply.cpu_seconds, reply.init_seconds, reply.wall_seconds, reply.output),
        )


class Assignment(Protocol):
    """A job as its scheduler sees it. The other side holds the answers and the store."""

    def remaining_job(self) -> Job | None:
        """What is still to do, with the time that is left for it."""

    def record(self, attempt: Attempt, host: Host) -> bool:
        """Returns whether to go on."""


def open_solver(
    entrant: Entrant,
    workshop: Workshop,
    cancellation: Cancellation,
    *,
    text_bytes: int,
    variables: int,
    complete_only: bool = False,
) -> HostedSolver | CommandSolver:
    if isinstance(entrant, CommandEntrant):
        return CommandSolver(entrant, workshop.sandbox, cancellation)
    return HostedSolver(
        entrant,
        workshop,
        cancellation,
        text_bytes=text_bytes,
        variables=variables,
        complete_only=complete_only,
    )


def perform(job: Job, cancellation: Cancellation) -> Generator[Attempt, None, None]:
    """Goes on after a failure, in a new process, until the caller closes it."""
    allowance = replace(job.allowance)
    solver = open_solver(
        job.entrant,
        job.workshop,
        cancellation,
        text_bytes=max(task.size for task in job.tasks),
        variables=max(task.variables for task in job.tasks),
        complete_only=job.complete_only,
    )
    with closing(solver):
        for task in job.tasks:
            text = task.text()
            if allowance.cpu <= 0:
                reply = allowance.out_of_cpu()
            elif allowance.wall <= 0:
                reply = allowance.out_of_wall(0)
            else:
                reply = solver.solve(text, task.variables, allowance)
            cancellation.check()
            yield Attempt.of(task.position, text, reply)
