"""The times of the 1992 report, and ours beside them."""

from pathlib import Path

import pandas as pd

from contest.judging.verdicts import Status


def published_times() -> pd.DataFrame:
    return pd.read_csv(Path(__file__).with_name("published-1992.csv"), comment="#")


def compare(published: pd.DataFrame, board: pd.DataFrame, set_name: str) -> pd.DataFrame:
    """A row per program that finished the set in 1992.

    Our ranks and ratios are among the reconstructions alone. The correlation is Spearman's, over
    those that finished here too, and needs three of them.
    """
    table = published[["participant", "entrant"]].assign(published_seconds=published[set_name])
    table = table.dropna(subset="published_seconds").sort_values("published_seconds")
    finishers = board[board.status == Status.FINISHED].set_index("entrant")
    theirs, ours = table.published_seconds, table.entrant.map(finishers.cpu_seconds).astype(float)
    shared = ours.notna()
    correlation = theirs[shared].rank().corr(ours[shared].rank()) if shared.sum() >= 3 else None
    table = table.assign(
        published_rank=theirs.rank().astype(int),
        published_ratio=theirs / theirs.min(),
        rank=ours.rank(method="min").astype("Int64"),
        cpu_seconds=ours,
        ratio=ours / ours.min(),
        rank_correlation=correlation,
    )
    table.insert(0, "set", set_name)
    return table.reset_index(drop=True)
