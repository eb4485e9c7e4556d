"""How a call ended and what it claimed, kept apart from whether the claim is right."""

import signal
from dataclasses import dataclass
from enum import StrEnum

from contest.config.sets import Limits
from contest.formula.formula import Model
from contest.sets.manifest import Answer


class Ending(StrEnum):
    """Stored with each result: add values, but never rename one."""

    ANSWERED = "answered"
    GAVE_UP = "gave-up"
    TOO_LARGE = "too-large"
    SAT_OUT = "sat-out"
    CPU_LIMIT = "cpu-limit"
    WALL_LIMIT = "wall-limit"
    MEMORY_LIMIT = "memory-limit"
    CRASHED = "crashed"
    FORBIDDEN = "forbidden"
    NOT_COMPILED = "not-compiled"


@dataclass
class Reply:
    ending: Ending
    detail: str = ""  # why, in plain words
    answer: Answer | None = None
    model: Model | None = None
    steps: int | None = None
    cpu_seconds: float = 0.0  # includes init_seconds
    init_seconds: float = 0.0
    wall_seconds: float = 0.0
    output: str = ""


@dataclass
class Allowance:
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


def describe_size(size: int) -> str:
    for unit, scale in (("GiB", 2**30), ("MiB", 2**20), ("KiB", 2**10)):
        if size >= scale:
            return f"{round(size / scale, 1):g} {unit}"
    return f"{size} bytes"


def out_of_memory(limit: int, cause: str = "") -> Reply:
    detail = f"passed the memory limit of {describe_size(limit)}"
    return Reply(Ending.MEMORY_LIMIT, f"{detail}: {cause}" if cause else detail)


_SIGNAL_MEANINGS: dict[int, str] = {
    signal.SIGSEGV: "segmentation fault (SIGSEGV): it used memory that is not its own",
    signal.SIGBUS: "bus error (SIGBUS): it used memory that is not its own",
    signal.SIGFPE: "arithmetic fault (SIGFPE), such as a division by zero",
    signal.SIGILL: "illegal instruction (SIGILL)",
    signal.SIGABRT: "aborted (SIGABRT): a failed assert(), abort(), or a damaged heap",
}


def describe_signal(number: int) -> str:
    known = 0 < number < signal.NSIG and signal.strsignal(number)
    return _SIGNAL_MEANINGS.get(number) or f"ended by signal {number} ({known or 'unknown'})"


def head_and_tail(head: bytes, tail: bytes, total: int) -> str:
    """Output of `total` bytes, of which only the start and the end were kept."""
    left_out = total - len(head) - len(tail)
    gap = f"\n[{left_out:,} bytes left out]\n".encode() if left_out > 0 else b""
    return (head + gap + tail[max(0, -left_out) :]).decode(errors="replace")
