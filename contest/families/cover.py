"""Selects the variables that the covering schemes replace."""

import numpy as np

from contest.families.parity import occurrences
from contest.families.stream import Integers


def minimal_cover(system: Integers, variables: int, needed: int) -> Integers:
    """Ascending variables that occur in at least `needed` equations, none of them dispensable.

    Selection is greedy, as in the 2006 paper: the variable in most uncovered equations, and the
    lowest of those. It sees no right-hand side, so it tells nothing about the planted assignment.
    """
    occurs = occurrences(system, variables)
    hits = [0] * len(system)  # selected variables in each equation
    selected = []
    covered = 0

    # Gains only fall, so a variable is filed under its last known gain and checked when it is due.
    by_gain: dict[int, list[int]] = {}
    for variable, equations in enumerate(occurs):
        by_gain.setdefault(len(equations), []).append(variable)
    while covered < needed:
        best = max(by_gain)
        for variable in sorted(by_gain.pop(best)):
            gain = [hits[equation] for equation in occurs[variable]].count(0)
            if gain < best:
                by_gain.setdefault(gain, []).append(variable)
                continue
            selected.append(variable)
            for equation in occurs[variable]:
                hits[equation] += 1
            covered += gain
            if covered >= needed:
                break

    # Later choices can make an early one dispensable.
    kept = []
    for variable in selected:
        loss = [hits[equation] for equation in occurs[variable]].count(1)
        if covered - loss < needed:
            kept.append(variable)
            continue
        covered -= loss
        for equation in occurs[variable]:
            hits[equation] -= 1
    return np.array(sorted(kept), np.int64)
