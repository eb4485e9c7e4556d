"""Reads times so that a million results never become Python objects.

`runs` maps the id of each run to its entrant, and `sizes` each group to its number of formulas.
"""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pandas as pd

from contest.ranking.sql import IS_SOLVED, among
from contest.ranking.timings import Timings
from contest.store.database import Store


def read_tallies(store: Store, runs: Mapping[int, str], sizes: Mapping[str, int]) -> pd.DataFrame:
    """A row per entrant, repeat and group."""
    rows = store.query(
        f"""SELECT run_id, repeat, group_number, count(*), sum({IS_SOLVED}),
            sum(verdict = 'unconfirmed'), total(cpu_seconds), total(cpu_seconds * ({IS_SOLVED}))
        FROM results WHERE {among(runs)} AND position >= 0
        GROUP BY run_id, repeat, group_number"""
    )
    counts = ["entrant", "repeat", "group", "attempted", "solved", "unconfirmed"]
    types = dict.fromkeys(counts, int) | {"cpu_seconds": float, "solved_seconds": float}
    table = pd.DataFrame(rows, columns=[*types]).astype(types)
    table["entrant"] = table.entrant.map(runs).astype("str")
    table["group"] = table.group.map(dict(enumerate(sizes))).astype("str")
    return table


def read_timings(
    store: Store, runs: Mapping[int, str], sizes: Mapping[str, int], penalty: float | None
) -> Timings:
    """The complete repeats. Each comes as text, and whole nanoseconds are the quickest to print."""
    nanoseconds = f"CASE WHEN {IS_SOLVED} THEN CAST(cpu_seconds * 1e9 + 0.5 AS INTEGER) ELSE -1 END"
    repeats = defaultdict(list)
    for run_id, positions, times in store.query(
        f"""SELECT run_id, group_concat(position), group_concat({nanoseconds})
        FROM results WHERE {among(runs)} AND position >= 0
        GROUP BY run_id, repeat HAVING count(*) = ? ORDER BY run_id, repeat""",
        [sum(sizes.values())],
    ):
        order = np.fromstring(positions, np.int64, sep=",").argsort()  # SQLite promises none
        row = np.fromstring(times, np.int64, sep=",")[order]
        repeats[runs[run_id]].append(np.where(row < 0, np.inf, row / 1e9))
    seconds = {entrant: np.array(rows) for entrant, rows in repeats.items()}
    return Timings(seconds, list(sizes.values()), penalty)
