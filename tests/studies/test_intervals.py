import numpy as np
import pandas as pd
import pytest

from contest.studies.intervals import median_interval, share_interval, slope_interval
from contest.studies.statistics import summarise_point, with_fits


@pytest.mark.parametrize(
    ("count", "ranks"), [(6, (1, 6)), (9, (2, 8)), (15, (4, 12)), (49, (18, 32)), (100, (40, 61))]
)
def test_a_median_lies_between_the_ranks_of_the_sign_test(count, ranks):
    assert median_interval(np.arange(count, 0.0, -1)) == ranks


def test_unsolved_formulas_open_an_interval_and_too_few_give_none():
    assert median_interval(np.array([1, 2, 3, 4, *[np.inf] * 5])) == (2, np.inf)
    assert np.isnan(median_interval(np.array([1, *[np.inf] * 8]))).all()
    assert np.isnan(median_interval(np.arange(5.0))).all()
    assert np.isnan(slope_interval(np.arange(3.0), [np.arange(1.0, 6)] * 3)).all()


def test_shares_have_wilsons_intervals():
    assert share_interval(0, 10) == (0, pytest.approx(0.2775, abs=1e-4))
    assert share_interval(81, 263) == pytest.approx((0.2553, 0.3662), abs=1e-4)
    assert share_interval(10, 10)[1] == 1


@pytest.mark.parametrize("limit", [np.inf, 90])
def test_a_growth_rate_is_covered_and_a_wrong_one_is_not(limit):
    """Run lengths are exponential, as local search's are. The limit censors a fifth of the last."""
    random, x, slope = np.random.default_rng(1), np.arange(0.0, 50, 10), 0.1
    intervals = []
    for _ in range(200):
        samples = [random.exponential(np.exp(slope * n), 15) for n in x]
        intervals.append(slope_interval(x, [np.where(s < limit, s, np.inf) for s in samples]))
    low, high = np.array(intervals).T
    assert np.mean((low <= slope) & (slope <= high)) >= 0.92
    assert np.mean(low > slope / 2) > 0.8
    assert np.isinf(high).any() == np.isfinite(limit)


def test_the_half_way_point_has_an_interval_that_may_be_open():
    def half(*solved):
        rows = []
        for x, count in enumerate(solved):
            verdicts = ["correct"] * count + ["unknown"] * (20 - count)
            results = pd.DataFrame({"verdict": verdicts, "steps": 1, "cpu_seconds": 1.0})
            row = summarise_point(results.assign(init_seconds=0.0))
            rows.append({"entrant": "e", "family": "f", "x": x} | row)
        first = with_fits(pd.DataFrame(rows), "none").iloc[0]
        return first.half_solved_at_low, first.half_solved_at, first.half_solved_at_high

    assert half(20, 19, 12, 8, 1, 0) == (1, pytest.approx(2.5), 4)
    assert half(11, 9) == (-np.inf, pytest.approx(0.5), np.inf)
