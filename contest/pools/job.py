"""The unit of work, the same on this machine and on a cluster: one entrant, some formulas."""

import zlib
from dataclasses import dataclass, replace
from typing import Protocol

from contest.building.setup import BuildSetup
from contest.config.sets import ProofRules
from contest.field.entrants import Entrant
from contest.pools.attempt import Attempt
from contest.sandbox.machine import Host
from contest.sets.sources import FormulaSource, Recipe
from contest.sets.text import drawn_text, verified_text
from contest.solvers.reply import TimeBudget

# How often a pool lets its caller store what has arrived.
TICK_SECONDS = 0.1


@dataclass(frozen=True)
class Task:
    """A formula, and never its answer."""

    position: int  # in its set; negative for a decoy
    sha256: str
    size: int
    variables: int
    source: FormulaSource | bytes  # or its compressed text
    path: str | None  # of its text on this host

    @property
    def is_decoy(self) -> bool:
        return self.position < 0

    def text(self) -> bytes:
        if isinstance(self.source, bytes):
            return zlib.decompress(self.source)
        if self.path:
            return verified_text(self.path, self.sha256, self.source)
        return drawn_text(self.source, self.sha256, "a formula of the set")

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
    proofs: ProofRules | None = None


class Assignment(Protocol):
    """A job as its scheduler sees it. The other side holds the answers and the store."""

    def remaining_job(self) -> Job | None:
        """What is still to do, with the time that is left for it."""

    def record(self, attempt: Attempt, host: Host) -> bool:
        """Returns whether to go on."""
