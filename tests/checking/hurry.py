"""For tests of what a check does after its phases: the same phases, with a fifth of their time."""

from dataclasses import replace

from contest.checking import cases, check, leaks


def hurry():
    check.all_phases = lambda seed: [
        replace(phase, seconds=phase.seconds / 5, at_least=min(phase.at_least, 2))
        for phase in cases.all_phases(seed)
    ]
    leaks.PASS_SECONDS = {seen: seconds / 5 for seen, seconds in leaks.PASS_SECONDS.items()}
