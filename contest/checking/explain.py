"""From a fault to what its author reads: the smallest case, its cause, and what each build did."""

import re
from dataclasses import replace

from contest.checking.outcome import Counterexample
from contest.checking.sanitizer import diagnose
from contest.checking.shrink import SECONDS_PER_CALL, Shrinker
from contest.checking.trial import Fault, Subject, first_fault
from contest.judging.verdicts import IN_WORDS, Verdict

SHRINK_SECONDS = 5.0
REPLAY_SECONDS = 60.0
COMPARISON_SECONDS = 5.0

# What gcc and clang put into a local variable that was never set.
_UNSET_LOCAL = re.compile(r"0x(fefefefe|aaaaaaaa)|-16843010\b|-1431655766\b")
_WHERE_IT_WENT = re.compile(
    r"runtime error: .*|AddressSanitizer: [\w-]+ on (?:unknown )?address \w+|high value"
)


def explain(fault: Fault, subject: Subject, plain: Subject, *, shrink: bool) -> Counterexample:
    tired = fault.calls[-1].is_decoy and fault.attempt.answer == "unsat"
    shrinker = Shrinker(subject, fault, SHRINK_SECONDS)
    if shrink:
        shrinker.run()
    fault = shrinker.fault
    found = Counterexample(
        fault.verdict,
        fault.reason,
        calls=[case.text.decode() for case in fault.calls],
        expected=fault.calls[-1].expected,
        answer=fault.attempt.answer,
        minimal=shrinker.minimal or not shrink,
        output=fault.attempt.output,
    )
    if tired:
        advice = "a search that stops early must say so, as through sat_gave_up()"
        found = replace(found, reason=f"{fault.reason}; {advice}")
    if fault.verdict is Verdict.TIMEOUT:
        found = replace(
            found, reason=f"{fault.reason}, on a tiny formula: probably an endless loop"
        )
    if not subject.setup.sanitizers:
        return found
    if fault.verdict is Verdict.CRASH and (diagnosis := diagnose(subject, fault.attempt.output)):
        found = replace(found, reason=diagnosis.cause, source_line=diagnosis.line, output="")
    if source := _uninitialised_source(fault, subject):
        place = "a crash" if found.reason.startswith("segmentation") else found.reason
        found = replace(found, reason=f"it uses {source}, which leads to this: {place}")
    return _beside_the_contests_build(found, fault, replace(plain, with_proofs=subject.with_proofs))


def _uninitialised_source(fault: Fault, subject: Subject) -> str:
    """It reads fresh memory if it goes another way when that holds something else."""
    if _UNSET_LOCAL.search(fault.attempt.output):
        return "an uninitialised local variable"
    if fault.verdict is Verdict.TIMEOUT:
        subject = replace(subject, patience_seconds=SECONDS_PER_CALL)
    zeroed = replace(subject, setup=replace(subject.setup, fresh_byte=0))

    def course(of: Subject) -> object:
        again = first_fault(of, fault.calls, COMPARISON_SECONDS)
        return again and (again.verdict, _WHERE_IT_WENT.findall(again.attempt.output))

    usual = course(subject)
    differs = usual and course(zeroed) != usual and course(subject) == usual
    return "uninitialised memory from malloc()" if differs else ""


def _beside_the_contests_build(
    found: Counterexample, fault: Fault, plain: Subject
) -> Counterexample:
    patience = SECONDS_PER_CALL if fault.verdict is Verdict.TIMEOUT else plain.patience_seconds
    there = first_fault(replace(plain, patience_seconds=patience), fault.calls, COMPARISON_SECONDS)
    if there is None:
        words = "does not fail here, though another compiler or formula may change that"
        return replace(found, in_contest=words, only_sanitized=True)
    if (there.verdict, there.attempt.answer) == (fault.verdict, fault.attempt.answer):
        same = (
            f"answers {IN_WORDS[there.attempt.answer]} too" if there.attempt.answer else "fails too"
        )
        return replace(found, in_contest=same + f": {there.reason}" * (not there.attempt.answer))
    return replace(found, verdict=there.verdict, in_contest=f"fails too: {there.reason}")
