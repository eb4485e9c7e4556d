import itertools
import math

import numpy as np
import pytest

from contest.ranking.contributions import contributions
from tests.ranking.boards import timings_of


@pytest.mark.parametrize("penalty", [None, 20])
def test_the_closed_forms_equal_the_definitions(penalty):
    seconds = np.random.default_rng(4).integers(1, 7, (5, 12)).astype(float)  # with many ties
    if penalty:
        seconds[seconds > 3] = math.inf
    nobody = np.full(12, penalty) if penalty else seconds.max(axis=0)

    def score(team):
        return np.min([nobody, *seconds[list(team)]], axis=0).sum()

    table = contributions(timings_of(dict(zip("abcde", seconds, strict=True)), penalty=penalty))
    orders = list(itertools.permutations(range(5)))
    for entrant, row in enumerate(table.itertuples()):
        before = [order[: order.index(entrant)] for order in orders]
        savings = [score(team) - score([*team, entrant]) for team in before]
        assert row.shapley_value == pytest.approx(np.mean(savings))
        without = score(set(range(5)) - {entrant})
        assert row.marginal_contribution == pytest.approx(without / score(range(5)))


def test_clones_have_no_marginal_contribution_but_share_their_value():
    table = contributions(timings_of({"a": [1, 9], "clone": [1, 9], "b": [5, 3]}))
    assert table.to_dict("list") == {
        "marginal_contribution": [1, 2.5, 1],
        "shapley_value": [2, 6, 2],
    }


def test_a_formula_counts_as_solved_if_most_repeats_solved_it():
    repeats = [[1, 1], [2, math.inf], [math.inf, math.inf]]
    assert contributions(timings_of({"a": repeats}, penalty=10)).shapley_value["a"] == 8
