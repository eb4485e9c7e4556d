"""Measures how an entrant's memory grows from call to call, and projects that over a whole set."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, replace

from contest.base.words import describe_size
from contest.checking.cases import Case, group_cases, shipped_set
from contest.checking.outcome import Counterexample, SourceLine
from contest.checking.sanitizer import source_line
from contest.checking.trial import Subject
from contest.config.sets import EASY, HARD, GeneratedGroup, SetConfig
from contest.families.stream import Stream
from contest.judging.verdicts import Verdict
from contest.sandbox.endings import Ending
from contest.solvers.hosted import SURVIVED, HostedSolver

PASS_SECONDS = {False: 0.4, True: 4.0}  # for one pass, before and once a leak has been seen
SECONDS_PER_CALL = 1.0
NOTICEABLE_BYTES = 2**19  # in one pass; less may be the allocator's own rounding


@dataclass(frozen=True)
class _Growth:
    start_bytes: int
    bytes_per_call: float
    worst: Case
    died_at: int = 0  # the call in which it ran out of memory


def find_leak(
    plain: Subject, sanitized: Subject | None, sets: Mapping[str, SetConfig]
) -> tuple[Counterexample | None, bool]:
    """What to say of a leak, and whether it would end the entrant's run on one of the sets."""
    found = None
    for name, config in (sets or {name: shipped_set(name)[0] for name in (EASY, HARD)}).items():
        groups = [group for group in config.groups.values() if isinstance(group, GeneratedGroup)]
        if found is None and name == HARD and EASY in (sets or [EASY]):
            continue  # it would take long, and a leak shows on the easy set too
        subject = replace(plain, limits=config.limits)
        cases = _sample(name, config, groups)
        growth = _measure(subject, cases, PASS_SECONDS[False]) if found is None else True
        if not growth or not (growth := _measure(subject, cases, PASS_SECONDS[True])):
            continue
        calls, limit = sum(group.count for group in groups), describe_size(config.limits.memory)
        total = growth.start_bytes + round(growth.bytes_per_call * calls)
        is_fatal = bool(growth.died_at) or total > config.limits.memory
        each = describe_size(round(growth.bytes_per_call))
        rate = f"it leaks about {each} of memory a formula on {name}"
        if growth.died_at:
            when = f"within {growth.died_at} formulas of {name}"
            reason = f"it leaks memory, and passes the limit of {limit} {when}"
        elif is_fatal:
            last = (config.limits.memory - growth.start_bytes) / growth.bytes_per_call
            reason = (
                f"{rate}, so it would pass the limit of {limit} near formula {last:.0f} of {calls}"
            )
        else:
            reason = (
                f"{rate}: {describe_size(total)} after all {calls}, within the limit of {limit}"
            )
        line = (
            found.source_line if found else sanitized and _allocating_line(sanitized, growth.worst)
        )
        found = Counterexample(Verdict.MEMORY, reason, source_line=line or None)
        if is_fatal:
            return found, True
    return found, False


def _sample(name: str, config: SetConfig, groups: list[GeneratedGroup]) -> list[Case]:
    """Never the set's own formulas, which may be secret."""
    if name in (EASY, HARD) and config.groups == shipped_set(name)[0].groups:
        cases = list(group_cases(name, 1))
        return [case for pair in zip(cases[len(groups) :], cases, strict=False) for case in pair]
    streams = [
        (group, Stream(f"check/{n}/{m}")) for n in range(4) for m, group in enumerate(groups)
    ]
    return [Case(group.family.draw(stream)) for group, stream in streams[:14]]


def _measure(subject: Subject, cases: list[Case], seconds: float) -> _Growth | None:
    """Three passes over the same formulas. What grows in the last two is no cache."""
    with closing(subject.open(cases)) as solver:
        assert isinstance(solver, HostedSolver)
        passes: list[list[int]] = [[], [], []]
        for sizes in passes:
            spent = 0.0
            for case in cases:
                reply = solver.solve(
                    case.text, case.formula.highest_variable, subject.budget(SECONDS_PER_CALL, 5)
                )
                calls = sum(map(len, passes)) + 1
                if reply.ending is Ending.MEMORY_LIMIT and calls > 1:
                    return _died(subject, case, calls)
                if reply.ending not in SURVIVED or not solver.session:
                    # Slow here, so it goes by the formulas before this one.
                    return (
                        _measure(subject, cases[: len(sizes)], seconds)
                        if len(sizes) < len(cases)
                        else None
                    )
                sizes.append(solver.session.address_space())
                if (spent := spent + reply.cpu_seconds) > seconds and sizes is passes[0]:
                    cases = cases[: len(sizes)]
                    break
    if not cases:
        return None
    first, second, third = passes
    if (grown := min(second[-1] - first[-1], third[-1] - second[-1])) <= 0 or third[-1] - first[
        -1
    ] < NOTICEABLE_BYTES:
        return None
    steps = [after - before for before, after in zip([second[-1], *third], third, strict=False)]
    return _Growth(max(0, first[-1] - grown), grown / len(cases), cases[steps.index(max(steps))])


def _died(subject: Subject, case: Case, calls: int) -> _Growth | None:
    """It is a leak only if that formula fits into a new process."""
    with closing(subject.open([case])) as solver:
        reply = solver.solve(
            case.text, case.formula.highest_variable, subject.budget(SECONDS_PER_CALL, 5)
        )
    return None if reply.ending is Ending.MEMORY_LIMIT else _Growth(0, 0, case, died_at=calls)


def _allocating_line(sanitized: Subject, case: Case) -> SourceLine | None:
    """Of a block from one call that outlasts the next."""
    output = ""
    with closing(sanitized.open([case])) as solver:
        assert isinstance(solver, HostedSolver)
        small = Case.parse("(1,2)(-1,2)(1,-2)(-1,-2)")
        for step, each in (
            ("NO_HUNT", small),
            ("WATCH_THIS_CALL", case),
            ("DESCRIBE_AFTER_THIS_CALL", small),
        ):
            if solver.session:
                solver.session.hunt_leak(step)
            output = solver.solve(
                each.text, each.formula.highest_variable, sanitized.budget(10, 20)
            ).output
    return source_line(sanitized, output.rpartition("allocated by thread")[2])
