"""What happened on one formula, before it is compared with the key."""

from dataclasses import dataclass
from typing import Literal

from contest.formula.formula import Answer, false_clause
from contest.sandbox.endings import Ending
from contest.solvers.reply import Reply

ModelCheck = Literal["none", "valid", "invalid"]


@dataclass
class Attempt:
    position: int
    ending: Ending
    detail: str
    answer: Answer | None
    model: ModelCheck
    steps: int | None = None
    cpu_seconds: float = 0.0
    init_seconds: float = 0.0
    wall_seconds: float = 0.0
    output: str = ""

    @classmethod
    def of(cls, position: int, text: bytes, reply: Reply) -> "Attempt":
        model: ModelCheck = "none" if reply.model is None else "valid"
        detail = reply.detail
        if reply.model is not None and (clause := false_clause(text, reply.model)):
            shown = clause if len(clause) <= 60 else f"{clause[:56]}...)"
            model, detail = "invalid", f"its model does not satisfy the clause {shown}"
        return cls(
            position=position,
            ending=reply.ending,
            detail=detail,
            answer=reply.answer,
            model=model,
            steps=reply.steps,
            cpu_seconds=reply.cpu_seconds,
            init_seconds=reply.init_seconds,
            wall_seconds=reply.wall_seconds,
            output=reply.output,
        )
