"""The timing noise that resampling cannot show.

A slow or fast spell of the machine can outlast a run, and scales all its times alike. In the
results it looks just like a slower or faster solver, so its size has to be assumed. These figures
are calibrated by tests/bench/twins.py.
"""

import numpy as np
from numpy.typing import ArrayLike

from contest.ranking.timings import Floats

# Standard deviations.
SHARE_PER_RUN = 0.06
SHARE_OF_ALL_RUNS = 0.02  # repeats follow each other closely, so this never averages out
SECONDS_PER_CALL = 2e-6

MARGIN = 1.96  # standard deviations that hold 95%


def spell_deviation(
    seconds: ArrayLike, calls: ArrayLike, repeats: ArrayLike, seen: ArrayLike = 0.0
) -> Floats:
    """The standard deviation of the time that `calls` formulas took, as a share of it.

    `seen` is that of the runs themselves, where it is counted by resampling them.
    """
    unseen = np.maximum(SHARE_PER_RUN**2 - np.square(seen), 0) / np.asarray(repeats)
    overhead = SECONDS_PER_CALL * np.maximum(calls, 1)
    overhead_share = overhead / np.maximum(seconds, overhead)
    return np.asarray(np.sqrt(unseen + SHARE_OF_ALL_RUNS**2 + overhead_share**2))
