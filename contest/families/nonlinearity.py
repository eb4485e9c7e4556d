"""The two rewritings behind the five schemes of Haanpää, Järvisalo, Kaski and Niemelä (2006)."""

import itertools

import numpy as np
from numpy.typing import NDArray

from contest.families.stream import Integers
from contest.formula.formula import Model


def forcing_clauses(first: int, values: Model) -> Integers:
    """The 7 clauses on three variables from `first` whose only solution is `values`."""
    signs = np.array(list(itertools.product((-1, 1), repeat=3)), np.int64)
    clauses: Integers = signs[(signs == values).any(axis=1)] * np.arange(first, first + 3)
    return clauses


def substitute(rows: Integers, partners: Integers, k: int) -> NDArray[np.int32]:
    """The literals of `rows` with x replaced by x ∧ y1 ∧ ... ∧ yk, multiplied out.

    `partners[x]` is y1, which the others follow, or 0 to leave x alone. Zeros pad shorter rows.
    """
    # A conjunction inside a clause gives a copy of the clause for each of its members.
    ended = np.zeros((len(rows), rows.shape[1] + 1), np.int32)
    ended[:, :-1] = rows
    for place in range(rows.shape[1]):
        first = partners[np.maximum(ended[:, place], 0)]
        ended, copies, members = _multiplied(ended, first, k)
        ended[copies, place] = members
    keep = ended != 0
    keep[:, -1] = True
    literals = ended[keep]

    # Its negation is a disjunction, which only lengthens the clause.
    literals, copies, members = _multiplied(literals, partners[np.maximum(-literals, 0)], k)
    literals[copies] = -members
    return literals


def _multiplied(
    items: NDArray[np.int32], first: Integers, k: int
) -> tuple[NDArray[np.int32], Integers, Integers]:
    """`items` with k copies after each that has a `first` partner; their places and partners."""
    chosen = np.flatnonzero(first)
    if not len(chosen):
        return items, chosen, chosen
    places = chosen + k * np.arange(len(chosen)) + 1
    steps = np.arange(k)
    return (
        np.repeat(items, np.where(first, k + 1, 1), axis=0),
        (places[:, None] + steps).ravel(),
        (first[chosen, None] + steps).ravel(),
    )
