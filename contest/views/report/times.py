"""A time for each entrant and formula, and the virtual best solver that follows from them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from contest.judging.verdicts import SOLVED, Status
from contest.views.report_data import SetReport

_FORMULA = ["group", "formula"]


@dataclass(frozen=True)
class Times:
    seconds: pd.DataFrame  # formulas by entrants; infinite if unsolved, NaN if never reached
    answers: pd.Series  # for each formula, "sat", "unsat" or missing
    formulas: int  # of the set, reached or not

    @property
    def has_both_answers(self) -> bool:
        return set(self.answers[self.seconds.lt(np.inf).any(axis=1)]) >= {"sat", "unsat"}


@dataclass(frozen=True)
class VirtualBest:
    solved: int
    score: float | None  # by the set's rule; None if that needs formulas which nobody solved
    winners_ratio: float | None
    shares: pd.DataFrame  # entrant, fastest, alone: a row for each that was ever the fastest


def contenders(report: SetReport) -> list[str]:
    """In the leaderboard's order. The disqualified are left out: a guess is always fastest."""
    board = report.leaderboard
    barred = board.status.isin([Status.DISQUALIFIED, Status.COMPILE_ERROR])
    return board.entrant[~barred & board.entrant.isin(report.results.entrant)].tolist()


def median_times(report: SetReport) -> Times:
    """Medians over repeats, in which an unsolved attempt counts as slower than any solved one."""
    names, size = contenders(report), sum(report.group_sizes.values())
    results = _counting_repeats(report.results[report.results.entrant.isin(names)], size)
    seconds = results.cpu_seconds.where(results.verdict.isin(SOLVED), np.inf)
    medians = results.assign(seconds=seconds).groupby([*_FORMULA, "entrant"]).seconds.median()
    answers = results.drop_duplicates(_FORMULA).set_index(_FORMULA).expected
    table = medians.unstack("entrant").reindex(index=answers.index, columns=names)
    return Times(table.astype(float), answers, size)


def _counting_repeats(results: pd.DataFrame, size: int) -> pd.DataFrame:
    """As on the leaderboard: an entrant's complete repeats; if it has none, its first."""
    complete = results.groupby(["entrant", "repeat"]).verdict.transform("size") == size
    has_complete = complete.groupby(results.entrant).transform("any")
    first = results["repeat"] == results.groupby("entrant")["repeat"].transform("min")
    return results[complete | (first & ~has_complete)]


def virtual_best(times: Times, penalty: float | None, winner: str | None) -> VirtualBest | None:
    """None if nothing was solved. A tie goes to the entrant that ranks higher."""
    solved = times.seconds.replace(np.inf, np.nan).dropna(how="all")
    if solved.empty:
        return None
    fastest = solved.idxmin(axis=1)
    alone = fastest[solved.count(axis=1) == 1]
    shares = pd.DataFrame({"fastest": fastest.value_counts(), "alone": alone.value_counts()})
    shares = shares.fillna(0).astype(int).sort_values("fastest", ascending=False, kind="stable")
    score = _score(solved.min(axis=1), times.formulas, penalty)
    # Not the leaderboard's score: a median of totals can be less than a total of medians.
    winners_score = None if winner is None else _score(solved[winner], times.formulas, penalty)
    ratio = winners_score / score if winners_score and score else None
    return VirtualBest(len(solved), score, ratio, shares.reset_index(names="entrant"))


def _score(seconds: pd.Series, formulas: int, penalty: float | None) -> float | None:
    unsolved = formulas - int(seconds.count())
    if unsolved and penalty is None:
        return None
    return float(seconds.sum()) + unsolved * (penalty or 0)
