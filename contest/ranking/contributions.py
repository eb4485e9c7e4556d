"""What each ranked entrant adds to the virtual best solver, which takes each formula's fastest."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from contest.ranking.timings import Floats, Timings


def with_contributions(board: pd.DataFrame, timings: Mapping[str, Timings]) -> pd.DataFrame:
    """Fills in each ranked row from its `set`."""
    board = board.copy()
    for name, rows in board[board["rank"].notna()].groupby("set"):
        table = contributions(timings[str(name)])
        for column in table:
            board.loc[rows.index, column] = rows.entrant.map(table[column])
    return board


def contributions(timings: Timings) -> pd.DataFrame:
    """A row per entrant. With nobody to solve it, a formula costs its `ceiling`.

    That is the penalty, or else the slowest entrant's time: the limit would drown all differences.
    """
    stacks = list(timings.stacked())
    medians = np.vstack([np.median(seconds, axis=1) for _, seconds in stacks])
    ceiling = np.full(medians.shape[1], timings.penalty) if timings.penalty else medians.max(axis=0)
    costs = np.minimum(medians, ceiling)
    order = costs.argsort(axis=0)
    # On each formula, from each cost up to the next. Equal costs have no gap between them.
    gaps = np.diff(np.vstack([np.take_along_axis(costs, order, axis=0), ceiling]), axis=0)
    best = costs.min(axis=0).sum()
    lost = np.bincount(order[0], gaps[0], len(costs))
    is_defined = best > 0 and (timings.penalty or len(costs) > 1)
    columns = {
        "marginal_contribution": 1 + lost / best if is_defined else np.nan,
        "shapley_value": np.bincount(order.ravel(), _shares(gaps).ravel(), len(costs)),
    }
    return pd.DataFrame(columns, [name for names, _ in stacks for name in names])


def _shares(gaps: Floats) -> Floats:
    """Any one of the k fastest saves the k-th gap, so Shapley's rule splits it among them."""
    each = gaps / np.arange(1, len(gaps) + 1)[:, None]
    return each[::-1].cumsum(axis=0)[::-1]
