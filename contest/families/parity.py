"""Linear equations modulo 2. A system is a matrix with a row of variables for each equation."""

from collections.abc import Iterable

import numpy as np

from contest.families.stream import Integers
from contest.formula.formula import Model


def parity_clauses(system: Integers, solution: Model) -> Integers:
    """A row for each clause that forbids an assignment whose parity is not `solution`'s.

    An equation's clauses count in binary, with a negated literal as 0. Their order thus depends on
    the right-hand side alone, which the clauses show anyway.
    """
    length = system.shape[1]
    positive = np.arange(2**length)[:, None] >> np.arange(length - 1, -1, -1) & 1
    # A clause forbids the assignment that makes exactly its negated variables true.
    forbidden_parity = (length - positive.sum(axis=1)) % 2
    signs = np.stack([2 * positive[forbidden_parity != side] - 1 for side in (0, 1)])
    clauses: Integers = signs[(solution[system] > 0).sum(axis=1) % 2]
    clauses *= system[:, None, :]
    return clauses.reshape(-1, length)


def occurrences(system: Integers, variables: int) -> list[list[int]]:
    """The equations that each variable occurs in, indexed from 1."""
    flat = system.ravel()
    equations = (np.argsort(flat, kind="stable") // system.shape[1]).tolist()
    ends = np.cumsum(np.bincount(flat, minlength=variables + 1)).tolist()
    return [equations[start:end] for start, end in zip([0, *ends], ends, strict=False)]


def rank(system: Integers, variables: int) -> int:
    """The rank of a sparse system.

    Substitution expresses every variable in a few free ones, and only the equations that it leaves
    over go to Gaussian elimination: about a tenth of them in a 3-regular system.
    """
    rows, occurs = system.tolist(), occurrences(system, variables)
    unknowns = [system.shape[1]] * len(rows)  # -1 once the equation is used
    waiting: list[list[int]] = [[] for _ in range(system.shape[1])] + [list(range(len(rows)))]
    terms: dict[int, int] = {}  # a variable as a sum of free ones, a bit for each
    free = 0
    left_over = []
    while fewest := next(filter(None, waiting), None):
        equation = fewest.pop()
        if unknowns[equation] < 0:
            continue
        unknowns[equation] = -1
        fresh = [variable for variable in rows[equation] if variable not in terms]
        for variable in fresh[1:]:
            terms[variable] = 1 << free
            free += 1
        total = 0
        for variable in rows[equation]:
            total ^= terms.get(variable, 0)
        if fresh:
            terms[fresh[0]] = total
        else:
            left_over.append(total)
        for variable in fresh:
            for other in occurs[variable]:
                if unknowns[other] > 0:
                    unknowns[other] -= 1
                    waiting[unknowns[other]].append(other)
    return len(rows) - len(left_over) + _dense_rank(left_over)


def _dense_rank(rows: Iterable[int]) -> int:
    pivots: dict[int, int] = {}
    for row in rows:
        while pivot := pivots.get(row.bit_length()):
            row ^= pivot
        if row:
            pivots[row.bit_length()] = row
    return len(pivots)
