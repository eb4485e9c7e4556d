"""The timing noise that no resampling can show.

A slow or fast spell of the machine lasts for many formulas, and scales all their times alike. In
the results it looks just like a slower or faster solver, so its size has to be assumed. These
figures are checked by tests/bench/twins.py.
"""

import numpy as np
from numpy.typing import ArrayLike

from contest.ranking.timings import Floats

# Standard deviations.
SHARE_PER_RUN = 0.05
SHARE_OF_ALL_RUNS = 0.02  # repeats follow each other closely, so this never averages out
SECONDS_PER_CALL = 2e-6

MARGIN = 1.96  # standard deviations that hold 95%


def spell_deviation(seconds: ArrayLike, calls: ArrayLike, repeats: ArrayLike) -> Floats:
    """The standard deviation of the logarithm of a time that `calls` formulas took."""
    overhead = SECONDS_PER_CALL * np.asarray(calls, float)
    overhead_share = overhead / np.maximum(np.maximum(seconds, overhead), SECONDS_PER_CALL)
    variance = SHARE_PER_RUN**2 / np.asarray(repeats) + SHARE_OF_ALL_RUNS**2 + overhead_share**2
    return np.asarray(np.sqrt(variance))
