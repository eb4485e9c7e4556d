import math

import numpy as np
import pandas as pd
import pytest

from contest.ranking import rules
from contest.ranking.intervals import with_intervals
from contest.ranking.resampling import sample_scores
from tests.ranking.boards import are_separated, board_of, ranking_of, timings_of

STEADY = np.ones(40)


def bounds(board):
    return {name: (row.rank_best, row.rank_worst) for name, row in board.iterrows()}


def test_twins_overlap_and_a_slower_solver_does_not():
    hardness = np.random.default_rng(1).lognormal(0, 2, 40)  # pairing must cancel this
    board = board_of({"one": hardness, "twin": 1.1 * hardness, "slower": 1.45 * hardness})
    assert list(board["rank"]) == [1, 2, 3]
    assert bounds(board) == {"one": (1, 2), "twin": (1, 2), "slower": (3, 3)}
    assert list(board.too_close_to.fillna("")) == ["", "one", ""]
    assert (board.ratio_low["one"], board.ratio_high["one"]) == (1, 1)
    assert board.ratio_low["twin"] < 1 < board.ratio_low["slower"] < 1.45
    assert board.ratio_low["slower"] * board.ratio_high["slower"] == pytest.approx(1.45**2, 0.02)


def test_a_lead_that_rests_on_one_formula_is_luck():
    board = board_of({"lucky": STEADY, "unlucky": [100, *STEADY[1:]]})
    assert board.ratio["unlucky"] > 3 and not are_separated(board, "lucky", "unlucky")


def test_formulas_are_resampled_within_their_groups():
    times = {"a": [1] * 5 + [10] * 5, "b": [14] * 5 + [1] * 5}
    assert are_separated(board_of(times, groups=[5, 5]), "a", "b")
    assert not are_separated(board_of(times), "a", "b")
    assert not are_separated(board_of(times, groups=[1] * 10), "a", "b")


def test_a_small_groups_variance_is_not_understated():
    times = {"a": [1, 1], "b": [0, math.inf]}
    scores = sample_scores(timings_of(times, penalty=1))["b"]
    assert scores.var() == pytest.approx(2 * np.var([0, 1], ddof=1), 0.01)


def test_repeats_narrow_the_interval_if_they_agree_and_widen_it_if_not():
    def separated(fast, slow):
        return are_separated(
            board_of({"a": np.outer(fast, STEADY), "b": np.outer(slow, STEADY)}), "a", "b"
        )

    assert not separated([1], [1.15])
    assert separated([1] * 5, [1.15] * 5)
    assert separated([1] * 3, [1.5] * 2)
    assert not separated([1, 1, 1.7], [1.5] * 3)
    assert not separated([1] * 20, [1.03] * 20)  # one spell can cover them all


def test_microseconds_separate_nobody():
    assert not are_separated(board_of({"a": 1e-6 * STEADY, "b": 3e-6 * STEADY}), "a", "b")


def test_penalties_have_no_timing_noise_but_the_luck_of_the_draw():
    def fails(count):
        return [math.inf] * count + [0.01] * (200 - count)

    times = {"a": fails(150), "b": fails(151), "c": fails(162), "idle": fails(200)}
    board = board_of(times, penalty=120)
    assert board.ratio["c"] < 1.1
    assert bounds(board[:3]) == {"a": (1, 2), "b": (1, 2), "c": (3, 3)}
    assert board.loc["idle", ["rank", "rank_best", "ratio_low", "shapley_value"]].isna().all()


def test_the_luckiest_of_many_equals_could_be_last():
    spells = np.random.default_rng(2).lognormal(0, 0.05, 40)
    board = board_of({f"copy{n}": spell * STEADY for n, spell in enumerate(spells)})
    assert (board.rank_worst - board.rank_best == 39).mean() >= 0.9


@pytest.mark.parametrize("seconds", [0, 1])
def test_equal_scores_and_a_field_of_one(seconds):
    board = board_of({"a": [seconds], "b": [seconds], "c": [9]})
    assert bounds(board) == {"a": (1, 2), "b": (1, 2), "c": (3, 3)}
    assert not np.isinf(board[["ratio_high", "marginal_contribution"]]).any(axis=None)
    assert bounds(board_of({"a": [seconds]})) == {"a": (1, 1)}


def test_intervals_hold_the_rank_and_ratio_whatever_the_order_of_entry():
    random = np.random.default_rng(3)
    times = {f"e{n}": random.lognormal(n / 6, 1, (n % 3 + 1, 30)) for n in range(12)}
    board = board_of(times, groups=[10, 19, 1])
    assert board["rank"].between(board.rank_best, board.rank_worst).all()
    assert board.ratio.between(board.ratio_low, board.ratio_high).all()
    pd.testing.assert_frame_equal(board, board_of(dict(reversed(times.items())), [10, 19, 1]))


def test_overall_the_rest_are_compared_among_themselves_on_easy():
    easy = {"a": 5 * STEADY, "b": STEADY, "c": 1.02 * STEADY, "d": STEADY, "e": 2 * STEADY}
    timings = {"easy": timings_of(easy), "hard": timings_of({"a": STEADY, "b": 3 * STEADY})}
    overall = rules.rank_overall(*(ranking_of(timings[name], name) for name in ("hard", "easy")))
    board = with_intervals(overall, timings).set_index("entrant")
    assert bounds(board) == {"a": (1, 1), "b": (2, 2), "d": (3, 4), "c": (3, 4), "e": (5, 5)}
    assert dict(board.too_close_to.dropna()) == {"c": "d"}


def test_whoever_could_be_overtaken_has_somebody_who_could_overtake():
    for seed in range(25):
        scores = np.random.default_rng(seed).lognormal(0, 0.3, 6)
        board = board_of({f"e{n}": score * STEADY[:4] for n, score in enumerate(scores)})
        assert (board["rank"] - board.rank_best).sum() == (board.rank_worst - board["rank"]).sum()
