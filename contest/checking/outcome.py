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
class SourceLine:
    file: str  # within the submission; empty if that is a single file
    number: int
    text: str


@dataclass(frozen=True)
class Counterexample:
    verdict: Verdict
    reason: str
    calls: list[str] = field(default_factory=list)  # formulas for one process; the last one fails
    expected: str | None = None
    answer: str | None = None
    minimal: bool = True
    source_line: SourceLine | None = None
    output: str = ""
    # Of what the sanitizers found: what the contest's own build did with the same calls.
    in_contest: str = ""
    only_sanitized: bool = False  # whether that build got through them


@dataclass(frozen=True)
class Outcome:
    phases: list[PhaseCount]
    sanitized: bool | None  # None for a whole program, which is built its own way
    findings: list[Counterexample]  # the worst first
    warnings: list[Counterexample] = field(default_factory=list)  # which fail no contest

    @property
    def counterexample(self) -> Counterexample | None:
        return next(iter(self.findings), None)
