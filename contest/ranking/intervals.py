"""Would the order hold on another draw? Intervals for each entrant's rank and ratio.

The ranks come from tests of pairs. Percentiles of the sampled ranks would be simpler, but among
many near-equals they tell the luckiest that it cannot be last.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contest.ranking.resampling import sample_scores
from contest.ranking.timings import Floats, Timings

TAIL = 0.025  # on each side of a 95% interval

Samples = Floats  # entrants, in the order of their ranks, by samples


def with_intervals(board: pd.DataFrame, timings: Mapping[str, Timings]) -> pd.DataFrame:
    """Fills in the intervals and `too_close_to`. Only rows of the same `set` are compared."""
    board = board.copy()
    for name, rows in board[board["rank"].notna()].groupby("set"):
        sampled = sample_scores(timings[str(name)])
        samples = np.array([sampled[entrant] for entrant in rows.entrant])
        ahead, behind = _surely_ahead_and_behind(samples, rows.score.to_numpy())
        first = rows["rank"].min()
        best, worst = first + ahead, first + len(rows) - 1 - behind
        low, high = _ratio_bounds(samples, rows.ratio.to_numpy())
        overlaps = np.append(False, best[1:] <= worst[:-1])
        board.loc[rows.index, "too_close_to"] = rows.entrant.shift().where(overlaps).astype(object)
        bounds = {"rank_best": best, "rank_worst": worst, "ratio_low": low, "ratio_high": high}
        for column, values in bounds.items():
            board.loc[rows.index, column] = values
    return board


def _surely_ahead_and_behind(
    samples: Samples, scores: Floats
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For each entrant, how many rivals differ from it.

    Each has Holm's test over all its rivals, and a pair differs only by the tests of both.
    Otherwise the third could be second, and the second not third.
    """
    entrants, count = samples.shape
    upsets = _upsets(samples)
    allowed = TAIL * count / np.arange(entrants - 1, 0, -1)
    too_many = np.empty(entrants, upsets.dtype)
    for place, row in enumerate(upsets):
        row[scores == scores[place]] = count  # itself, and those that share its rank
        ascending = np.sort(row)[:-1]
        failed = ascending[ascending > allowed]
        too_many[place] = failed[0] if len(failed) else count
    ahead, behind = np.zeros((2, entrants), np.intp)
    for place, row in enumerate(upsets):
        differs = row < np.minimum(too_many, too_many[place])
        ahead[place] = np.count_nonzero(differs[:place])
        behind[place] = np.count_nonzero(differs[place:])
    return ahead, behind


def _upsets(samples: Samples) -> NDArray[np.uint16]:
    """For each pair, the number of samples in which the one that ranks higher is no better."""
    places = _places(samples)
    places = np.pad(places, [(0, 0), (0, -places.shape[1] % 64)])  # to count 64 bits at a time
    upsets = np.zeros((len(places), len(places)), np.uint16)
    for higher, own in enumerate(places[:-1]):
        lower = slice(higher + 1, None)
        words = np.packbits(places[lower] < own).view(np.uint64).reshape(-1, len(own) // 64)
        counts = np.bitwise_count(words).sum(axis=1, dtype=np.uint16)
        upsets[higher, lower] = upsets[lower, higher] = counts
    return upsets


def _places(samples: Samples) -> NDArray[np.unsignedinteger]:
    """Small integers compare faster than scores. A tie goes against the one that ranks higher."""
    numbers = np.arange(len(samples), dtype=np.min_scalar_type(len(samples)))
    places = np.empty(samples.shape, numbers.dtype)
    order = samples[::-1].argsort(axis=0, kind="stable")
    np.put_along_axis(places[::-1], order, numbers[:, None], axis=0)
    return places


def _ratio_bounds(samples: Samples, ratios: Floats) -> tuple[Floats, Floats]:
    """Percentiles of the ratio to the winner's score; null where that can be zero."""
    if not samples[0].all():
        return np.full(len(ratios), np.nan), np.full(len(ratios), np.nan)
    ascending = np.sort(samples / samples[0], axis=1)
    outside = int(TAIL * samples.shape[1])
    return np.minimum(ascending[:, outside], ratios), np.maximum(ascending[:, -1 - outside], ratios)
