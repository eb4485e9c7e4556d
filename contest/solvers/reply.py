"""How a call ended and what it claimed, kept apart from whether the claim is right."""

from dataclasses import dataclass
from pathlib import Path

from contest.base.words import describe_size
from contest.config.sets import Limits
from contest.formula.formula import Answer, Model
from contest.sandbox.endings import Ending

GAVE_UP = "gave up"


@dataclass(frozen=True)
class Demands:
    """What a solver is opened for."""

    text_bytes: int  # of the longest formula
    variables: int
    proof_bytes: int = 0  # the most that a proof may take; 0 asks for none
    complete_only: bool = False  # whether an entrant that may give up sits out


@dataclass
class Reply:
    ending: Ending
    detail: str = ""  # why, in plain words
    answer: Answer | None = None
    model: Model | None = None
    proof: Path | None = None  # of an unsatisfiable answer; it lasts until the next call
    steps: int | None = None
    cpu_seconds: float = 0.0  # includes init_seconds
    init_seconds: float = 0.0
    wall_seconds: float = 0.0
    output: str = ""
    killed: bool = False  # by a signal that may have come from outside


@dataclass
class TimeBudget:
    """The time that an entrant has left, for the next call and for the set."""

    limits: Limits
    spent_cpu: float = 0.0
    spent_wall: float = 0.0

    @property
    def cpu(self) -> float:
        total = self.limits.total_cpu
        return min(self.limits.formula_cpu, total - self.spent_cpu if total else float("inf"))

    @property
    def wall(self) -> float:
        total = self.limits.total_wall
        return min(self.limits.formula_wall, total - self.spent_wall if total else float("inf"))

    def charge(self, cpu_seconds: float, wall_seconds: float) -> None:
        self.spent_cpu += cpu_seconds
        self.spent_wall += wall_seconds

    def out_of_cpu(self) -> Reply:
        """Call before charge(), like out_of_wall(), so that the nearer limit is named."""
        if self.cpu < self.limits.formula_cpu:
            limit = f"{self.limits.total_cpu:g} s for the set"
        else:
            limit = f"{self.limits.formula_cpu:g} s per formula"
        return Reply(Ending.CPU_LIMIT, f"passed the CPU limit of {limit}")

    def out_of_wall(self, cpu_seconds: float) -> Reply:
        if self.wall < self.limits.formula_wall:
            limit = f"{self.limits.total_wall:g} s for the set"
        else:
            limit = f"{self.limits.formula_wall:g} s per formula"
        detail = (
            f"passed the wall limit of {limit} with {cpu_seconds:.2f} s of CPU: asleep or stuck"
        )
        return Reply(Ending.WALL_LIMIT, detail)


def out_of_memory(limit: int, cause: str = "") -> Reply:
    detail = f"passed the memory limit of {describe_size(limit)}"
    return Reply(Ending.MEMORY_LIMIT, f"{detail}: {cause}" if cause else detail)
