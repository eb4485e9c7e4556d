"""Medians and growth rates in which an unsolved formula counts as "more", not as a number."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from contest.config.studies import Growth
from contest.judging.verdicts import SOLVED
from contest.studies.intervals import (
    UNKNOWN,
    Interval,
    Values,
    median_interval,
    share_interval,
    slope_interval,
)

MIN_POINTS_TO_FIT = 3

_ESTIMATES = """
    solved_share median_steps median_seconds steps_growth seconds_growth half_solved_at
""".split()
COLUMNS = [
    *"entrant family x formulas solved censored".split(),
    *_ESTIMATES,
    "last_solved_at",
    "confined",
    *(f"{name}_{end}" for name in _ESTIMATES for end in ("low", "high")),
]


def _censored(values: pd.Series, solved: pd.Series) -> Values:
    return np.asarray(values.astype(float).where(solved, np.inf), np.float64)


def censored_median(values: pd.Series, solved: pd.Series) -> float:
    """Unsolved formulas sort above all solved ones. NaN unless more than half are solved."""
    median = float(np.median(_censored(values, solved))) if len(values) else np.inf
    return median if np.isfinite(median) else np.nan


def _estimate(name: str, value: float, interval: Interval) -> dict[str, float]:
    return {name: value, f"{name}_low": interval[0], f"{name}_high": interval[1]}


def summarise_point(results: pd.DataFrame) -> dict[str, Any]:
    """`results` are those of one entrant at one point. `steps` and `seconds` are its samples."""
    solved = results.verdict.isin(SOLVED)
    count, successes = len(results), int(solved.sum())
    row: dict[str, Any] = {"formulas": count, "solved": successes, "censored": count - successes}
    row |= _estimate("solved_share", successes / count, share_interval(successes, count))
    measured = {"steps": results.steps, "seconds": results.cpu_seconds - results.init_seconds}
    for unit, values in measured.items():
        row[unit] = _censored(values, solved)
        median = censored_median(values, solved)
        row |= _estimate(f"median_{unit}", median, median_interval(row[unit]))
    return row


def _fitted_points(x: pd.Series, medians: pd.Series, growth: Growth) -> pd.Series:
    """Their places on the axis along which the law is a line. Empty if they are too few."""
    usable = x[(medians > 0) & (x > 0)].astype(float)
    if growth == "none" or usable.nunique() < MIN_POINTS_TO_FIT:
        return usable.iloc[:0]
    return usable.map(np.log) if growth == "polynomial" else usable


def _as_rate(slope: float, growth: Growth) -> float:
    return float(slope if growth == "polynomial" else np.exp(slope))


def growth_rate(x: pd.Series, medians: pd.Series, growth: Growth) -> float:
    """b of the least-squares fit of a * b**x, or of a * x**b, to the logarithms of the medians."""
    places = _fitted_points(x, medians, growth)
    if places.empty:
        return np.nan
    return _as_rate(np.polyfit(places, np.log(medians.loc[places.index]), 1)[0], growth)


def _growth(curve: pd.DataFrame, unit: str, growth: Growth) -> dict[str, float]:
    medians, interval = curve[f"median_{unit}"], UNKNOWN
    places = _fitted_points(curve.x, medians, growth)
    if len(places) and unit in curve:
        low, high = slope_interval(places.to_numpy(), [*curve[unit].loc[places.index]])
        interval = _as_rate(low, growth), _as_rate(high, growth)
    return _estimate(f"{unit}_growth", growth_rate(curve.x, medians, growth), interval)


def half_point(x: pd.Series, shares: pd.Series) -> float:
    """Where the solved share first falls through one half, by linear interpolation."""
    for (left, high), (right, low) in pairwise(zip(x, shares, strict=True)):
        if high >= 0.5 > low:
            return float(left + (right - left) * (high - 0.5) / (high - low))
    return np.nan


def _half_solved(curve: pd.DataFrame) -> dict[str, float]:
    """Its interval ends at the nearest points whose shares are clearly above and below a half."""
    half, interval = half_point(curve.x, curve.solved_share), UNKNOWN
    if not np.isnan(half) and "solved_share_low" in curve:
        above = curve.x[(curve.x <= half) & (curve.solved_share_low > 0.5)]
        below = curve.x[(curve.x >= half) & (curve.solved_share_high < 0.5)]
        interval = max(above, default=-np.inf), min(below, default=np.inf)
    return _estimate("half_solved_at", half, interval)


def with_fits(points: pd.DataFrame, growth: Growth) -> pd.DataFrame:
    """Adds each curve's fitted figures to all of its rows, and drops the samples."""
    curves = [
        curve.assign(
            **_growth(curve, "steps", growth),
            **_growth(curve, "seconds", growth),
            **_half_solved(curve),
            last_solved_at=curve.x.where(curve.solved > 0).max(),
        )
        for _, curve in points.groupby(["entrant", "family"], sort=False)
    ]
    return (pd.concat(curves, ignore_index=True) if curves else points).reindex(columns=COLUMNS)
