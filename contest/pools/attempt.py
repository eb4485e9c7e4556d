"""What happened on one formula, before it is compared with the key."""

from dataclasses import dataclass
from typing import Literal

from contest.formula.formula import Answer, ProofState
from contest.sandbox.endings import Ending

ModelCheck = Literal["none", "valid", "invalid"]


@dataclass
class Attempt:
    position: int
    ending: Ending
    detail: str
    answer: Answer | None
    model: ModelCheck
    proof: ProofState = "none"
    steps: int | None = None
    cpu_seconds: float = 0.0
    init_seconds: float = 0.0
    wall_seconds: float = 0.0
    output: str = ""  # or, if it could not be started, a hint
    startup_seconds: float | None = None  # given once by a job, if each formula has a process

    @property
    def is_certified(self) -> bool:
        return "valid" in (self.model, self.proof)
