"""The distributions of the uniform and mixed families."""

from collections import Counter

import pytest

from contest.families.mixed import Mixed
from contest.families.stream import Stream
from contest.families.uniform import Uniform


def test_every_uniform_clause_is_equally_likely():
    formula = Uniform(variables=4, clauses=76_800).draw(Stream("uniform"))
    counts = Counter(map(tuple, formula.clauses()))
    assert all(len({abs(literal) for literal in clause}) == 3 for clause in counts)
    assert len(counts) == 8 * 6 * 4
    assert all(310 < count < 490 for count in counts.values())
    assert formula.planted is None


def test_density_gives_the_nearest_count():
    formula = Uniform(variables=215, density=4.28, length=5).draw(Stream("density"))
    assert (formula.variables, len(formula), len(formula.literals)) == (215, 920, 920 * 6)


def test_mixed_lengths_and_literals():
    clauses = list(Mixed(variables=110, clauses=60_000).draw(Stream("mixed")).clauses())
    lengths = Counter(map(len, clauses))
    assert set(lengths) == {*range(3, 11), *range(50, 101)}
    for length in range(3, 11):
        assert lengths[length] / 60_000 == pytest.approx(0.99 / 8, abs=0.006)
    assert sum(lengths[length] for length in range(50, 101)) == pytest.approx(600, abs=100)
    literals = Counter(literal for clause in clauses for literal in clause)
    assert set(literals) == set(range(-110, 111)) - {0}
    assert max(literals.values()) < 1.25 * min(literals.values())


@pytest.mark.parametrize("distinct", [False, True])
def test_mixed_repeats_and_tautologies_unless_distinct(distinct):
    formula = Mixed(variables=110, clauses=2175, distinct=distinct).draw(Stream("mixed"))
    clauses = list(formula.clauses())
    assert any(len(set(clause)) < len(clause) for clause in clauses) != distinct
    assert any(-literal in clause for clause in clauses for literal in clause) != distinct
