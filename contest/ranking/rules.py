"""The rules of ranking, as functions from tables to tables."""

import pandas as pd

from contest.config.sets import EASY, HARD
from contest.judging.verdicts import Status
from contest.ranking.noise import MARGIN, spell_deviation

BOARD_COLUMNS = [
    "rank",
    "entrant",
    "status",
    "solved",
    "formulas",
    "cpu_seconds",
    "score",
    "ratio",
    "too_close_to",
    "noise",
    "repeats",
    "unconfirmed",
    "verdict",
    "reason",
    "formula_path",
    "output",
]

# Null until intervals.py and contributions.py fill them in.
_STATISTICS = {
    "too_close_to": "object",
    "rank_best": "Int64",
    "rank_worst": "Int64",
    "ratio_low": "float",
    "ratio_high": "float",
    "marginal_contribution": "float",
    "shapley_value": "float",
}

_STATUS_ORDER = {status.value: place for place, status in enumerate(Status)}


def _scored(tallies: pd.DataFrame, penalty: float | None) -> pd.DataFrame:
    if penalty is None:
        return tallies.assign(score=tallies.cpu_seconds)
    unsolved = tallies.attempted - tallies.solved
    return tallies.assign(score=tallies.solved_seconds + penalty * unsolved)


def _counting_repeats(tallies: pd.DataFrame, formulas: int) -> pd.DataFrame:
    """An entrant's complete repeats; if it has none, its first."""
    complete = tallies.groupby(["entrant", "repeat"]).attempted.transform("sum") == formulas
    has_complete = complete.groupby(tallies.entrant).transform("any")
    first = tallies["repeat"] == tallies.groupby("entrant")["repeat"].transform("min")
    return tallies[complete | (first & ~has_complete)]


def totals(tallies: pd.DataFrame, formulas: int, penalty: float | None) -> pd.DataFrame:
    """A row per entrant, of medians over its repeats.

    `tallies` has a row per entrant, repeat and group: attempted, solved, unconfirmed, cpu_seconds
    and solved_seconds. `penalty` is PAR-2's price of an unsolved formula.
    """
    counted = _scored(_counting_repeats(tallies, formulas), penalty)
    repeats = counted.drop(columns="group").groupby(["entrant", "repeat"]).sum().groupby("entrant")
    table = repeats.median().assign(repeats=repeats.size())
    deviation = spell_deviation(table.solved_seconds, table.solved, table.repeats)
    seen = repeats.score.max() - repeats.score.min()
    noise = seen.clip(lower=MARGIN * deviation * table.solved_seconds)
    return table.assign(noise=noise, complete=table.attempted == formulas)


def group_totals(tallies: pd.DataFrame, formulas: int, penalty: float | None) -> pd.DataFrame:
    counted = _scored(_counting_repeats(tallies, formulas), penalty)
    columns = ["attempted", "solved", "cpu_seconds", "score"]
    table = counted.groupby(["entrant", "group"], sort=False)[columns].median().reset_index()
    return table.astype({"attempted": int, "solved": int})


def rank_set(
    entrants: list[str], totals: pd.DataFrame, failures: pd.DataFrame, formulas: int
) -> pd.DataFrame:
    """`failures` has entrant, status, verdict, reason and formula_path; the gravest counts."""
    gravity = failures.status.map(_STATUS_ORDER)
    worst = failures.loc[gravity.sort_values(ascending=False, kind="stable").index]
    board = totals.reindex(pd.Index(entrants, name="entrant", dtype="str"))
    board = board.join(worst.drop_duplicates("entrant").set_index("entrant")).reset_index()
    unfailed = board.complete.eq(True).map({True: "finished", False: "pending"})
    board["status"] = board.status.where(board.status.notna(), unfailed)
    unfinished = "not finished under these conditions; `contest run` continues"
    board["reason"] = board.reason.mask(board.status == Status.PENDING, unfinished).fillna("")
    for column in ("solved", "repeats", "unconfirmed"):
        board[column] = board[column].fillna(0).astype(int)
    board = _ranked(board.assign(formulas=formulas, tier=0)).reindex(columns=BOARD_COLUMNS)
    nulls = {name: pd.Series(index=board.index, dtype=kind) for name, kind in _STATISTICS.items()}
    return board.assign(**nulls)


def rank_overall(hard: pd.DataFrame, easy: pd.DataFrame) -> pd.DataFrame:
    """The report's rule: those who finish `hard` by their hard total, then the rest by `easy`.

    Each board needs entrant, status, solved, score and reason. Either may be empty.
    """
    both = pd.concat([hard.assign(set=HARD, tier=0), easy.assign(set=EASY, tier=1)])
    both = both.reset_index(drop=True)
    # One row speaks for each entrant: a disqualification, else a finish, else the easier set.
    barred = both.status.isin([Status.DISQUALIFIED, Status.COMPILE_ERROR])
    finished = (both.status == Status.FINISHED) & (both.solved > 0)
    weight = (-both.tier).where(finished, both.tier - 5) + 10 * barred
    board = both.loc[weight.sort_values(ascending=False, kind="stable").index]
    board = board.drop_duplicates("entrant").set_index("entrant")
    for name, table in ((HARD, hard), (EASY, easy)):
        finishers = table[table.status == Status.FINISHED].set_index("entrant")
        board[f"{name}_seconds"] = finishers.score.astype(float)
    # An entrant that ranks by its easy total keeps the story of what happened on hard.
    fell_back = board.index[(board.status == Status.FINISHED) & (board.set == EASY)]
    story = hard.set_index("entrant").filter(["verdict", "reason", "formula_path", "output"])
    story = story[story.index.isin(fell_back)].astype(object)
    for column in story:
        board[column] = story[column].combine_first(board[column])
    return _ranked(board.reset_index()).drop(columns="tier")


def with_doubts(board: pd.DataFrame, wrong_on: dict[str, str]) -> pd.DataFrame:
    """Adds `provisional`: whether an unconfirmed answer, if wrong, would change the order.

    The last of several finishers would stay behind the others either way.
    """
    ranked = board[board["rank"].notna()]
    decisive = (ranked["rank"] == 1) | (ranked["rank"] < len(ranked))
    return board.assign(
        provisional=bool((ranked.unconfirmed[decisive] > 0).any()),
        wrong_on=board.entrant.map(wrong_on).astype(object),
    )


def _ranked(board: pd.DataFrame) -> pd.DataFrame:
    """Sorts, and adds rank and ratio. Scores are compared only within a tier."""
    finished = board.status == Status.FINISHED
    board = board.assign(score=board.score.astype(float).where(finished))
    order = pd.DataFrame(
        {
            "status": board.status.map(_STATUS_ORDER),
            "idle": board.solved == 0,
            "tier": board.tier.where(finished),
            "score": board.score,
            "unsolved": -board.solved,
            "entrant": board.entrant,
        }
    )
    board = board.loc[order.sort_values(list(order.columns)).index].reset_index(drop=True)
    ranked = board[(board.status == Status.FINISHED) & (board.solved > 0)]  # others win nothing
    places = pd.Series(ranked.index + 1, ranked.index)
    board["rank"] = places.groupby([ranked.tier, ranked.score]).transform("min").astype("Int64")
    board["ratio"] = ranked.score / ranked.groupby("tier").score.transform("min")
    return board
