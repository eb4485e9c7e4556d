"""From how a call ended and what it claimed, to a verdict and its consequence."""

from enum import StrEnum

from contest.config.sets import Scoring
from contest.pools.attempt import Attempt
from contest.sandbox.endings import Ending


class Verdict(StrEnum):
    CORRECT = "correct"
    UNCONFIRMED = "unconfirmed"  # no key, and no model or proof to check
    UNKNOWN = "unknown"
    WRONG = "wrong"
    TIMEOUT = "timeout"
    MEMORY = "memory"
    CRASH = "crash"
    FORBIDDEN = "forbidden"
    COMPILE_ERROR = "compile-error"


class Status(StrEnum):
    """In the order of the board."""

    FINISHED = "finished"
    PENDING = "pending"
    ABORTED = "aborted"
    DISQUALIFIED = "disqualified"
    COMPILE_ERROR = "compile-error"


SOLVED = (Verdict.CORRECT, Verdict.UNCONFIRMED)

UNANSWERED = {
    Ending.GAVE_UP: Verdict.UNKNOWN,
    Ending.TOO_LARGE: Verdict.UNKNOWN,
    Ending.CPU_LIMIT: Verdict.TIMEOUT,
    Ending.WALL_LIMIT: Verdict.TIMEOUT,
    Ending.MEMORY_LIMIT: Verdict.MEMORY,
    Ending.DISK_LIMIT: Verdict.MEMORY,
    Ending.CRASHED: Verdict.CRASH,
    Ending.FORBIDDEN: Verdict.FORBIDDEN,
    Ending.NOT_COMPILED: Verdict.COMPILE_ERROR,
}

# Also on a decoy.
FATAL_ANYWHERE = {
    Verdict.WRONG: Status.DISQUALIFIED,
    Verdict.FORBIDDEN: Status.DISQUALIFIED,
    Verdict.COMPILE_ERROR: Status.COMPILE_ERROR,
}

# The verdicts that end an entrant's run on a set. Under PAR-2 the others only cost their penalty.
FATAL: dict[Scoring, dict[Verdict, Status]] = {
    "par2": FATAL_ANYWHERE,
    "total": FATAL_ANYWHERE
    | {Verdict.CRASH: Status.DISQUALIFIED}
    | dict.fromkeys((Verdict.TIMEOUT, Verdict.MEMORY, Verdict.UNKNOWN), Status.ABORTED),
}

NO_PROOF = "gave no proof, and this set demands one"

IN_WORDS = {"sat": "satisfiable", "unsat": "unsatisfiable"}


def judge(
    attempt: Attempt, expected: str | None, *, require_model: bool, require_proof: bool
) -> tuple[Verdict, str]:
    """The verdict and its reason. A checked model or proof counts, whatever `expected` says."""
    answer = attempt.answer
    if attempt.ending is not Ending.ANSWERED or answer is None:
        return UNANSWERED[attempt.ending], attempt.detail
    if attempt.is_certified:
        return Verdict.CORRECT, ""
    if expected and answer != expected:
        reason = f"answered {IN_WORDS[answer]}, but the formula is {IN_WORDS[expected]}"
        return Verdict.WRONG, reason
    if "invalid" in (attempt.model, attempt.proof):
        return Verdict.WRONG, attempt.detail
    if answer == "sat" and require_model:
        return Verdict.UNKNOWN, "gave no model, and this set demands one"
    if answer == "unsat" and require_proof:
        unchecked = attempt.proof == "unchecked"
        return Verdict.UNKNOWN, attempt.detail if unchecked else NO_PROOF
    if expected is None:
        return Verdict.UNCONFIRMED, "no answer is known for this formula"
    return Verdict.CORRECT, ""
