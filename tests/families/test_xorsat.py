"""The XORSAT systems against their papers."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest

from contest.families.parity import parity_clauses, rank
from contest.families.random_xorsat import RandomXorsat
from contest.families.regular_d_xorsat import RegularDXorsat
from contest.families.regular_xorsat import RegularXorsat
from contest.families.spin_glass import SpinGlass
from contest.families.stream import Stream


def solutions(formula):
    """By brute force, as numbers whose bit v - 1 is variable v."""
    left = np.arange(2**formula.variables)
    for clause in formula.clauses():
        left = left[np.any([(left >> abs(x) - 1 & 1) == (x > 0) for x in clause], axis=0)]
    return left.tolist()


def assert_regular(system, size, degree):
    assert system.shape == (size, degree)
    assert all(len(set(row)) == degree for row in system.tolist())
    assert np.bincount(system.ravel()).tolist() == [0] + [degree] * size


def test_the_worked_example_clause_for_clause():
    system = np.array([[0, 1, 3], [1, 2, 3], [0, 2, 3], [0, 1, 2]]) + 1  # the paper counts from 0
    clauses = parity_clauses(system, np.array([0, 1, -1, 1, 1], np.int8))
    assert clauses.reshape(4, 4, 3).tolist() == [
        [[-1, -2, -4], [-1, 2, 4], [1, -2, 4], [1, 2, -4]],
        [[-2, -3, -4], [-2, 3, 4], [2, -3, 4], [2, 3, -4]],
        [[-1, -3, 4], [-1, 3, -4], [1, -3, -4], [1, 3, 4]],
        [[-1, -2, -3], [-1, 2, 3], [1, -2, 3], [1, 2, -3]],
    ]


@pytest.mark.parametrize("length", range(1, 7))
def test_an_equation_of_any_length_allows_exactly_its_parity(length):
    for seed in range(6):
        family = RandomXorsat(variables=length, length=length, equations=1)
        formula = family.draw(Stream(str(seed)))
        parity = np.count_nonzero(formula.planted > 0) % 2
        assert len(formula) == 2 ** (length - 1)
        assert solutions(formula) == [n for n in range(2**length) if n.bit_count() % 2 == parity]


def test_about_e_to_the_minus_2_of_pairings_are_accepted():
    family, stream = RegularXorsat(variables=200), Stream("pairings")
    accepted = [system for _ in range(4000) if (system := family.attempt(stream)) is not None]
    assert len(accepted) / 4000 == pytest.approx(math.exp(-2), abs=0.018)
    for system in accepted[:20]:
        assert_regular(system, 200, 3)


def test_the_pairing_model_is_uniform():
    family, stream = RegularXorsat(variables=4), Stream("graphs")
    graphs = Counter(np.sort(family.system(stream)).tobytes() for _ in range(1440))
    assert len(graphs) == 24  # each equation leaves out a different variable
    assert all(30 < count < 90 for count in graphs.values())


def test_about_a_quarter_of_matrices_are_invertible():
    family, stream = RegularXorsat(variables=100), Stream("matrices")
    kernels = Counter(100 - rank(family.system(stream), 100) for _ in range(500))
    assert 0.2 < kernels[0] / 500 < 0.33
    assert (kernels[1] + kernels[2]) / (500 - kernels[0]) > 0.9


@pytest.mark.parametrize(
    "family",
    [
        RegularXorsat(variables=3),
        RegularXorsat(variables=12),
        RegularDXorsat(variables=10, degree=2),
        RegularDXorsat(variables=10, degree=4),
        RegularDXorsat(variables=9, degree=5),
        RandomXorsat(variables=12, density=0.918),
        RandomXorsat(variables=10, equations=14, length=4),
        SpinGlass(side=3),
    ],
    ids=repr,
)
def test_solution_counts_follow_the_rank(family):
    variables = family.shape.variables
    for label in map(str, range(10)):
        kernel = variables - rank(family.system(Stream(label)), variables)
        assert len(solutions(family.draw(Stream(label)))) == 2**kernel
        assert kernel or family.shape.length % 2


@pytest.mark.parametrize(
    "family",
    [
        *(RegularXorsat(variables=size, unique=True) for size in (4, 5, 6, 13)),
        *(RegularDXorsat(variables=size, degree=5, unique=True) for size in (6, 7, 10)),
        RegularDXorsat(variables=1, degree=1, unique=True),
        SpinGlass(side=2),
        SpinGlass(side=4),
    ],
    ids=repr,
)
def test_the_only_solution_is_the_planted_one(family):
    for seed in range(4):
        formula = family.draw(Stream(str(seed)))
        planted = sum(1 << place for place in np.flatnonzero(formula.planted[1:] > 0).tolist())
        assert solutions(formula) == [planted]


def test_matchings_give_a_regular_graph_even_when_few_edges_are_left():
    for degree, spare in itertools.product(range(1, 13), (0, 1, 2, 5, 200)):
        family = RegularDXorsat(variables=degree + spare, degree=degree)
        assert_regular(family.system(Stream("matchings")), degree + spare, degree)


def test_matchings_favour_no_edge():
    family, stream = RegularDXorsat(variables=6, degree=4), Stream("edges")
    edges = Counter(
        (equation, variable)
        for _ in range(600)
        for equation, row in enumerate(family.system(stream).tolist())
        for variable in row
    )
    assert len(edges) == 36
    assert all(355 < count < 445 for count in edges.values())


def test_random_xorsat_has_binomial_occurrences():
    system = RandomXorsat(variables=20_000, density=0.918).system(Stream("random"))
    occurrences = np.bincount(system.ravel(), minlength=20_001)[1:]
    assert system.shape == (18_360, 3)
    assert occurrences.var() == pytest.approx(3 * 0.918, rel=0.05)


def test_the_spin_glass_lattice():
    system = SpinGlass(side=5).system(Stream(""))
    assert_regular(system, 25, 3)
    assert system[[0, 4, 24]].tolist() == [[1, 2, 6], [5, 1, 10], [25, 21, 5]]
    for side, kernel in {3: 2, 7: 6, 8: 0, 16: 0, 32: 0}.items():
        assert side**2 - rank(SpinGlass(side=side).system(Stream("")), side**2) == kernel
