"""For tests of what a check does after its phases: the same phases, with less time."""

from dataclasses import replace

from contest.checking import cases, check, explain, leaks

OF_REAL_SETS = 3  # the phases from this one on


def hurry(shrinking=True):
    def phases(seed):
        every = cases.all_phases(seed)
        small = [replace(phase, seconds=phase.seconds / 5) for phase in every[:OF_REAL_SETS]]
        brief = {"seconds": 0.05, "at_least": 2, "seconds_each": 0.08}
        return small + [replace(phase, **brief) for phase in every[OF_REAL_SETS:]]

    check.all_phases = phases
    explain.SHRINK_SECONDS /= 5 if shrinking else 1
    leaks.PASS_SECONDS = {seen: seconds / 5 for seen, seconds in leaks.PASS_SECONDS.items()}
