"""95% confidence intervals. An unsolved formula is an infinite value; so is an open end."""

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]
Interval = tuple[float, float]

TAIL = 0.025
MIN_FORMULAS = 6  # with fewer, even the least and the greatest miss the median too often
RESAMPLES = 4000

UNKNOWN: Interval = (np.nan, np.nan)


def median_interval(values: Values) -> Interval:
    """Two order statistics. How many values lie below the true median is binomial, whatever
    their distribution."""
    count = len(values)
    if count < MIN_FORMULAS or np.isnan(values).any():
        return UNKNOWN
    below = np.arange(count)
    log_choices = np.cumsum(np.log(np.append(1, (count - below) / (below + 1))))
    at_most = np.cumsum(np.exp(log_choices - count * np.log(2)))
    outside = int(np.count_nonzero(at_most <= TAIL))
    low, high = np.sort(values)[[outside - 1, -outside]]
    return (float(low), float(high)) if np.isfinite(low) else UNKNOWN


def share_interval(solved: int, count: int) -> Interval:
    """Wilson's, which stays sound at none and at all."""
    z = NormalDist().inv_cdf(1 - TAIL)
    middle = solved + z**2 / 2
    reach = z * (solved * (count - solved) / count + z**2 / 4) ** 0.5
    low, high = (middle - reach) / (count + z**2), (middle + reach) / (count + z**2)
    return low if solved else 0.0, high if solved < count else 1.0


def slope_interval(x: Values, samples: Sequence[Values]) -> Interval:
    """Of the least-squares line through the logarithms of the samples' medians.

    A percentile bootstrap over the formulas of each point. Where a resample's median is censored
    or 0, the slope is infinite, which opens that end.
    """
    if min(map(len, samples)) < MIN_FORMULAS:
        return UNKNOWN
    random = np.random.default_rng(0)
    medians = np.array([_resampled_medians(sample, random) for sample in samples])
    offsets = x - x.mean()
    counts = ~np.isclose(offsets, 0)  # a point in the middle has no say, even if it is infinite
    with np.errstate(divide="ignore", invalid="ignore"):
        terms = offsets[counts, None] * np.log(medians[counts])
        slopes = terms.sum(axis=0) / (offsets**2).sum()
    # Infinities of both signs say nothing, so they count against both ends.
    lows, highs = (np.sort(np.where(np.isnan(slopes), end, slopes)) for end in (-np.inf, np.inf))
    outside = int(TAIL * RESAMPLES)
    return float(lows[outside]), float(highs[-1 - outside])


def _resampled_medians(sample: Values, random: np.random.Generator) -> Values:
    """The median of uniform draws is beta-distributed, so no resample need be written out."""
    half = (len(sample) + 1) / 2
    places = len(sample) * random.beta(half, half, RESAMPLES)
    return np.asarray(np.sort(sample)[places.astype(int)])
