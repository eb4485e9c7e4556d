"""The planted assignment is a model, and no order in the formula gives it away."""

import numpy as np
import pytest

from contest.families.catalogue import from_recipe
from contest.families.stream import Stream
from contest.formula.formula import false_clause

SIZE = 3600
HIDDEN = [
    {"family": name, "variables": SIZE, "density": 4.25}
    for name in ("1-hidden", "2-hidden", "q-hidden")
]
XORSAT = [
    {"family": "regular-xorsat", "variables": SIZE},
    {"family": "regular-d-xorsat", "variables": SIZE, "degree": 4},
    {"family": "random-xorsat", "variables": SIZE, "density": 0.918},
    {"family": "spin-glass", "side": 60},
]
SCHEMES = [
    {"scheme": "none"},
    {"scheme": "naive"},
    {"scheme": "covering"},
    {"scheme": "k-covering", "k": 2},
    {"scheme": "p-covering", "p": 50},
    {"scheme": "p-mixed", "p": 50},
]
RECIPES = [*HIDDEN, *({**base, **scheme} for base in XORSAT for scheme in SCHEMES)]


class Complemented(Stream):
    """The same stream, except that the first `SIZE` planted values are the opposite."""

    def fork(self, purpose):
        fork = super().fork(purpose)
        if purpose == "planted":
            signs = fork.signs
            fork.signs = lambda count: signs(count) * np.where(np.arange(count) < SIZE, -1, 1)
        return fork


def agreement(votes, planted):
    """The share of variables that the sign of `votes` gets right, among those with a vote."""
    products = (np.sign(votes) * planted)[1 : SIZE + 1]
    return (products[products != 0] > 0).mean()


@pytest.mark.parametrize("recipe", RECIPES, ids=str)
def test_the_planted_assignment_is_a_whole_model(recipe):
    formula = from_recipe(recipe).draw(Stream("model"))
    planted = formula.planted
    assert (planted.dtype, len(planted), planted[0]) == (np.int8, formula.variables + 1, 0)
    assert set(planted[1:].tolist()) == {1, -1}
    assert planted[1 : SIZE + 1].tolist() == Stream("model").fork("planted").signs(SIZE).tolist()
    assert formula.literals.dtype == np.int32
    assert formula.highest_variable <= formula.variables
    assert false_clause(formula.to_parenthesized(), planted) is None


@pytest.mark.parametrize("scheme", SCHEMES, ids=str)
def test_another_solution_of_the_equations_gives_the_same_bytes(scheme):
    family = from_recipe({**XORSAT[1], **scheme})  # at an even degree, the complement is one
    one, other = family.draw(Stream("a")), family.draw(Complemented("a"))
    assert (one.planted[: SIZE + 1] == -other.planted[: SIZE + 1]).all()
    assert one.to_dimacs() == other.to_dimacs()


@pytest.mark.parametrize("recipe", [*HIDDEN, *XORSAT], ids=str)
def test_the_variables_and_their_order_ignore_the_assignment(recipe):
    family = from_recipe(recipe)
    one, other = family.draw(Stream("a")), family.draw(Complemented("a"))
    assert (np.abs(one.literals) == np.abs(other.literals)).all()


@pytest.mark.parametrize("recipe", [*HIDDEN[1:], *XORSAT], ids=str)
def test_guessing_from_positions_is_no_better_than_chance(recipe):
    formula = from_recipe(recipe).draw(Stream("guess"))
    rows = formula.literals.reshape(len(formula), -1)[:, :-1]
    half = len(rows) // 16 * 8  # between two equations
    samples = [*rows.T, *(rows[start::4] for start in range(4)), rows[:half], rows[half:]]
    for literals in map(np.ravel, samples):
        votes = np.bincount(np.abs(literals), np.sign(literals), SIZE + 1)
        if votes.any():  # whole equations cancel exactly
            assert agreement(votes, formula.planted) == pytest.approx(0.5, abs=0.04)
    numbers = np.arange(SIZE + 1)
    for votes in (numbers - SIZE / 2, numbers % 2 - 0.5):
        assert agreement(votes, formula.planted) == pytest.approx(0.5, abs=0.04)
