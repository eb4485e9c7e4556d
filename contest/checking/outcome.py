"""What `contest check` found."""

from dataclasses import dataclass, field

from contest.judging.verdicts import Verdict


@dataclass(frozen=True)
class PhaseCount:
    name: str
    total: int
    answered: int
    slow: int  # stopped after a moment
    declined: int  # given up, or too large for the entrant
    unsatisfiable: int = 0  # not put to an incomplete solver


@dataclass(frozen=True)
class Counterexample:
    verdict: Verdict
    reason: str
    calls: list[str] = field(default_factory=list)  # formulas for one process; the last one fails
    expected: str | None = None
    answer: str | None = None
    minimal: bool = True
    source_line: tuple[int, str] | None = None
    output: str = ""


@dataclass(frozen=True)
class Outcome:
    phases: list[PhaseCount]
    sanitized: bool
    counterexample: Counterexample | None
