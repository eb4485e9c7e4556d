"""The hidden-assignment families against their papers."""

from collections import Counter

import numpy as np
import pytest

from contest.families.hidden import OneHidden, QHidden, TwoHidden
from contest.families.stream import Stream
from contest.formula.formula import false_clause


def truths(formula):
    """Per clause and place, whether the planted assignment makes the literal true."""
    rows = formula.literals.reshape(len(formula), -1)[:, :-1]
    return rows * formula.planted[np.abs(rows)] > 0


@pytest.mark.parametrize(
    ("family", "weights"),
    [
        (OneHidden(variables=50, clauses=40_000), [0, 1, 1, 1]),
        (TwoHidden(variables=50, clauses=40_000), [0, 1, 1, 0]),
        (TwoHidden(variables=50, clauses=40_000, length=2), [0, 1, 0]),
        (TwoHidden(variables=50, clauses=40_000, length=4), [0, 1, 1, 1, 0]),
        (QHidden(variables=50, clauses=40_000, q=0.3), [0, 0.3, 0.09, 0.027]),
        (QHidden(variables=50, clauses=40_000, q=1e-300), [0, 1, 0, 0]),
    ],
)
def test_a_clause_is_weighted_by_its_true_literals_wherever_they_stand(family, weights):
    patterns = Counter(map(tuple, truths(family.draw(Stream("weights"))).tolist()))
    expected = {pattern: weights[sum(pattern)] for pattern in np.ndindex((2,) * family.length)}
    assert set(patterns) == {pattern for pattern, weight in expected.items() if weight}
    for pattern, count in patterns.items():
        mean = 40_000 * expected[pattern] / sum(expected.values())
        assert abs(count - mean) < 4 * mean**0.5


@pytest.mark.parametrize(
    ("kind", "options", "share"),
    [
        (OneHidden, {}, 4 / 7),
        (TwoHidden, {}, 1 / 2),
        (QHidden, {"q": 0.618}, 1 / 2),
        (QHidden, {"q": 0.3}, 0.3 * 1.3**2 / (1.3**3 - 1)),
    ],
)
def test_how_signs_lean_towards_the_assignment(kind, options, share):
    formula = kind(variables=1000, clauses=50_000, **options).draw(Stream("signs"))
    assert truths(formula).mean() == pytest.approx(share, abs=0.004)


def test_only_2_hidden_is_satisfied_by_the_complement():
    for kind in (OneHidden, TwoHidden):
        formula = kind(variables=100, density=6).draw(Stream("complement"))
        satisfied = false_clause(formula.to_parenthesized(), -formula.planted) is None
        assert satisfied == (kind is TwoHidden)


def test_long_clauses_do_not_overflow_the_weights():
    formula = QHidden(variables=300, clauses=50, length=300, q=0.25).draw(Stream("long"))
    assert truths(formula).mean() == pytest.approx(0.2, abs=0.015)
