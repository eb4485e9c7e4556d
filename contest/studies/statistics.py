"""Medians and growth rates in which an unsolved formula counts as "more", not as a number."""

from itertools import pairwise

import numpy as np
import pandas as pd

from contest.config.studies import Growth
from contest.judging.verdicts import SOLVED

MIN_POINTS_TO_FIT = 3


def censored_median(values: pd.Series, solved: pd.Series) -> float:
    """Unsolved formulas sort above all solved ones. NaN unless more than half are solved."""
    ordered = values.astype(float).where(solved, np.inf).to_numpy()
    median = float(np.median(ordered)) if len(ordered) else np.inf
    return median if np.isfinite(median) else np.nan


def summarise_point(results: pd.DataFrame) -> dict[str, float]:
    """`results` are those of one entrant at one point."""
    solved = results.verdict.isin(SOLVED)
    return {
        "formulas": len(results),
        "solved": int(solved.sum()),
        "censored": int((~solved).sum()),
        "solved_share": float(solved.mean()),
        "median_steps": censored_median(results.steps, solved),
        "median_seconds": censored_median(results.cpu_seconds - results.init_seconds, solved),
    }


def growth_rate(x: pd.Series, medians: pd.Series, growth: Growth) -> float:
    """b of the least-squares fit of a * b**x, or of a * x**b, to the logarithms of the medians."""
    usable = (medians > 0) & (x > 0)
    if x[usable].nunique() < MIN_POINTS_TO_FIT:
        return np.nan
    if growth == "polynomial":
        return float(np.polyfit(np.log(x[usable]), np.log(medians[usable]), 1)[0])
    return float(np.exp(np.polyfit(x[usable], np.log(medians[usable]), 1)[0]))


def half_point(x: pd.Series, shares: pd.Series) -> float:
    """Where the solved share first falls through one half, by linear interpolation."""
    for (left, high), (right, low) in pairwise(zip(x, shares, strict=True)):
        if high >= 0.5 > low:
            return float(left + (right - left) * (high - 0.5) / (high - low))
    return np.nan


def with_fits(points: pd.DataFrame, growth: Growth) -> pd.DataFrame:
    """Adds each curve's fitted figures to all of its rows."""
    curves = [
        curve.assign(
            steps_growth=growth_rate(curve.x, curve.median_steps, growth),
            seconds_growth=growth_rate(curve.x, curve.median_seconds, growth),
            half_solved_at=half_point(curve.x, curve.solved_share),
            last_solved_at=curve.x.where(curve.solved > 0).max(),
        )
        for _, curve in points.groupby(["entrant", "family"], sort=False)
    ]
    return pd.concat(curves, ignore_index=True) if curves else points
