"""Leaderboards from times alone, with no store."""

import numpy as np
import pandas as pd

from contest.ranking import rules
from contest.ranking.contributions import with_contributions
from contest.ranking.intervals import with_intervals
from contest.ranking.timings import Timings


def timings_of(times, groups=None, penalty=None):
    """`times` has each entrant's seconds by formula, or by repeat and formula."""
    seconds = {name: np.atleast_2d(rows).astype(float) for name, rows in times.items()}
    return Timings(seconds, groups or [next(iter(seconds.values())).shape[1]], penalty)


def ranking_of(timings, name="easy"):
    formulas, rows = sum(timings.group_sizes), []
    for entrant, repeats in timings.seconds.items():
        for repeat, seconds in enumerate(repeats):
            solved = seconds[np.isfinite(seconds)]
            rows.append((entrant, repeat, "", formulas, len(solved), 0, solved.sum(), solved.sum()))
    columns = "entrant repeat group attempted solved unconfirmed cpu_seconds solved_seconds".split()
    totals = rules.totals(pd.DataFrame(rows, columns=columns), formulas, timings.penalty)
    failures = pd.DataFrame(columns=["entrant", "status", "verdict", "reason", "formula_path"])
    return rules.rank_set([*timings.seconds], totals, failures, formulas).assign(set=name)


def board_of(times, groups=None, penalty=None):
    timings = {"easy": timings_of(times, groups, penalty)}
    board = with_intervals(ranking_of(timings["easy"]), timings)
    return with_contributions(board, timings).set_index("entrant")


def are_separated(board, ahead, behind):
    return bool(board.rank_worst[ahead] < board.rank_best[behind])
