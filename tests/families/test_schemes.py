"""The nonlinearity schemes against section 3.3 of the 2006 paper."""

import itertools
import math

import numpy as np
import pytest

from contest.families.cover import minimal_cover
from contest.families.random_xorsat import RandomXorsat
from contest.families.regular_d_xorsat import RegularDXorsat
from contest.families.regular_xorsat import RegularXorsat
from contest.families.spin_glass import SpinGlass
from contest.families.stream import Stream

BASES = [
    (RegularXorsat, {"variables": 6}),
    (RegularDXorsat, {"variables": 6, "degree": 4}),
    (RandomXorsat, {"variables": 7, "equations": 5}),
    (SpinGlass, {"side": 3}),
]

# The parameters, and the k, the percentage and the naive part that they stand for.
SCHEMES = [
    ({"scheme": "naive"}, 1, 0, True),
    ({"scheme": "covering"}, 1, 100, False),
    ({"scheme": "k-covering", "k": 2}, 2, 100, False),
    ({"scheme": "p-covering", "p": 50}, 1, 50, False),
    ({"scheme": "p-covering", "p": 0}, 1, 0, False),
    ({"scheme": "p-mixed", "p": 30, "k": 3}, 3, 30, True),
    ({"scheme": "p-mixed", "p": 100}, 1, 100, True),
]


def solutions(formula):
    """By brute force, as tuples of truth values indexed by variable."""
    left = np.arange(2**formula.variables) << 1
    for clause in formula.clauses():
        left = left[np.any([(left >> abs(x) & 1) == (x > 0) for x in clause], axis=0)]
    return [tuple(n >> v & 1 for v in range(formula.variables + 1)) for n in left.tolist()]


def rewritten(clause, partners, guard):
    """The paper's rule, one clause at a time."""
    if guard and not any(abs(literal) in partners for literal in clause):
        return [[*clause, guard]]
    choices = [
        [[member] for member in (x, *partners.get(x, ()))]
        if x > 0
        else [[x, *(-partner for partner in partners.get(-x, ()))]]
        for x in clause
    ]
    return [list(itertools.chain(*choice)) for choice in itertools.product(*choices)]


@pytest.mark.parametrize(("kind", "size"), BASES)
@pytest.mark.parametrize(("scheme", "k", "percent", "naive"), SCHEMES)
def test_clauses_and_solution_counts(kind, size, scheme, k, percent, naive):
    plain, formula = kind(**size).draw(Stream("a")), kind(**size, **scheme).draw(Stream("a"))
    system, variables = kind(**size).system(Stream("a")), plain.variables
    selected = minimal_cover(system, variables, math.ceil(len(system) * percent / 100)).tolist()
    added = itertools.count(variables + 1)
    partners = {variable: list(itertools.islice(added, k)) for variable in selected}
    guard = next(added) if naive else None

    expected = [new for old in plain.clauses() for new in rewritten(old, partners, guard)]
    assert list(formula.clauses())[: len(expected)] == expected
    assert len(formula) == len(expected) + 7 * naive
    assert formula.variables == variables + k * len(selected) + 3 * naive

    # A conjunction is true in one way, and false in all the others.
    found = solutions(formula)
    assert len(found) == sum(
        math.prod(1 if solution[x] else 2 ** (k + 1) - 1 for x in selected)
        for solution in solutions(plain)
    )
    assert tuple(formula.planted > 0) in found
    if naive:
        assert {solution[guard:] for solution in found} == {(0, *(formula.planted[-2:] > 0))}


@pytest.mark.parametrize(("variables", "least", "most"), [(60, 0.35, 0.5), (250, 0.37, 0.43)])
def test_covering_adds_35_to_50_percent_variables(variables, least, most):
    family = RegularXorsat(variables=variables, scheme="covering")
    for seed in range(15):
        assert least <= (family.draw(Stream(str(seed))).variables - variables) / variables <= most


@pytest.mark.parametrize("needed", [1, 37, 150, 199, 200])
@pytest.mark.parametrize(
    "family", [RegularXorsat(variables=200), RandomXorsat(variables=80, equations=200)]
)
def test_a_cover_suffices_and_is_minimal(family, needed):
    system = family.system(Stream("cover"))
    selected = minimal_cover(system, family.variables, needed)

    def covered(variables):
        return np.isin(system, variables).any(axis=1).sum()

    assert covered(selected) >= needed
    assert all(covered(selected[selected != variable]) < needed for variable in selected)


def test_a_percentage_is_taken_as_typed():
    family = RegularDXorsat(variables=1000, degree=1, scheme="p-covering", p=0.1)
    assert family.draw(Stream("a")).variables == 1001
