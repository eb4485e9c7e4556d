"""The Formula type and its C kernels."""

import itertools
import random

import numpy as np
import pytest

from contest.base.errors import InputError
from contest.formula.formula import Formula, false_clause


def test_sizes_and_both_texts():
    formula = Formula.from_clauses([[1, -20], [300]], 400)
    assert (len(formula), formula.variables, formula.highest_variable) == (2, 400, 300)
    assert formula.to_parenthesized() == b"(1,-20)(300)"
    assert formula.to_dimacs() == b"p cnf 400 2\n1 -20 0\n300 0\n"
    assert repr(formula) == "<Formula of 400 variables and 2 clauses>"


def test_zero_is_no_literal():
    with pytest.raises(InputError, match="count from 1"):
        Formula.from_clauses([[1, 0, 2]])


def test_rows_lose_their_padding():
    formula = Formula.from_rows(np.array([[1, 0, -2], [3, 0, 0], [0, 0, 0]]), 3, None)
    assert list(formula.clauses()) == [[1, -2], [3], []]


@pytest.mark.parametrize(
    ("clauses", "parenthesized", "dimacs"),
    [
        ([], b"(1,-1)", b"p cnf 0 0\n"),
        ([[]], b"(1)(-1)", b"p cnf 0 1\n0\n"),
        ([[], [2], []], b"(1)(-1)(2)(1)(-1)", b"p cnf 2 3\n0\n2 0\n0\n"),
    ],
)
def test_empty_things_get_an_equivalent(clauses, parenthesized, dimacs):
    formula = Formula.from_clauses(clauses)
    assert (formula.to_parenthesized(), formula.to_dimacs()) == (parenthesized, dimacs)


def test_literals_of_every_width():
    clause = [
        sign * (10**power - less) for power in range(1, 10) for less in (0, 1) for sign in (1, -1)
    ]
    clause.append(-(2**31 - 1))
    assert (
        Formula.from_clauses([clause]).to_parenthesized().decode()
        == f"({','.join(map(str, clause))})"
    )


def test_a_clause_is_false_if_some_completion_makes_it_so():
    generator = random.Random(1)
    for _ in range(1000):
        clauses = [
            generator.choices([1, 2, 3, -1, -2, -3], k=generator.randint(1, 4)) for _ in range(3)
        ]
        values = [0, *generator.choices([-128, -2, -1, 0, 0, 0, 1, 2, 127], k=3)]
        completions = list(itertools.product(*([value] if value else [1, -1] for value in values)))
        expected = next(
            (
                f"({','.join(map(str, clause))})"
                for clause in clauses
                if any(all(full[abs(x)] * x < 0 for x in clause) for full in completions)
            ),
            None,
        )
        model = np.array(values, np.int8)
        assert false_clause(Formula.from_clauses(clauses).to_parenthesized(), model) == expected
        assert model.tolist() == values


def test_a_variable_beyond_the_model_satisfies_nothing():
    assert false_clause(b"(1)(-1,500)", np.array([0, 1], np.int8)) == "(-1,500)"
