"""Leaderboards in the terminal."""

from typing import Any

import pandas as pd
from rich.console import Console
from rich.text import Text

from contest.base.words import counted
from contest.judging.verdicts import Status, Verdict
from contest.store.conditions import Conditions
from contest.views.plain import factor, figure, ratio_range
from contest.views.remarks import COULD_BE, MARGINAL, PROVISIONAL, STARTUP, shapley_means
from contest.views.terminal import (
    new_table,
    print_heading,
    print_line,
    print_unconfined_stamp,
    text,
)

_STATUS_STYLES = {
    Status.FINISHED: "green",
    Status.PENDING: "dim",
    Status.ABORTED: "yellow",
    Status.DISQUALIFIED: "red",
    Status.COMPILE_ERROR: "red",
}
MAX_RANK_SHOWN = 300
MAX_NAME_WIDTH = 15  # a longer name folds before the groups are split over two tables
MIN_STATUS_WIDTH = 15  # a longer status wraps before the ratio's interval is left out
RATIO_RANGE = "at 95%"


def _records(table: pd.DataFrame) -> list[Any]:
    return list(table.itertuples())


def _shown(console: Console, board: pd.DataFrame) -> pd.DataFrame:
    """Drawing thousands of rows takes seconds, and nobody reads them. Failures always show."""
    beyond = board.entrant[board["rank"].fillna(0) > MAX_RANK_SHOWN]
    if len(beyond):
        remark = (
            f"{beyond.nunique():,} finishers below rank {MAX_RANK_SHOWN} are only in --format csv"
        )
        print_line(console, text(remark, "dim"))
    return board.drop(beyond.index)


def _rank(row: Any) -> str:
    return "-" if pd.isna(row.rank) else str(row.rank)


def _name(row: Any) -> Text:
    return text(row.entrant, "bold" if _rank(row) == "1" and not row.provisional else "")


def _ratio(value: float) -> str:
    return "" if pd.isna(value) else f"{figure(value)}x"


def _ratio_range(row: Any) -> Text:
    if pd.isna(row.ratio_low) or row.ratio_low == row.ratio_high:
        return text("")
    return text(ratio_range(row.ratio_low, row.ratio_high, "-"), "dim")


def _print_board(console: Console, rows: list[dict[str, Text | str]]) -> None:
    """Each row maps headers to cells. A column that is blank throughout is left out."""
    if not rows:
        return
    widths = {header: max(len(row[header]) for row in rows) for header in rows[0]}
    widths = {header: max(width, len(header)) for header, width in widths.items() if width}
    name_width = min(widths["entrant"], MAX_NAME_WIDTH)
    narrowest = widths | {"entrant": name_width, "status": min(widths["status"], MIN_STATUS_WIDTH)}
    if sum(width + 2 for width in narrowest.values()) - 2 > console.width:
        widths.pop(RATIO_RANGE, None)
    table = new_table(widths, left=("entrant", "status"))
    for row in rows:
        table.add_row(*(row[header] for header in widths))
    console.print(table)


def _status(row: Any, remark: str = "") -> Text:
    status = text(row.status, _STATUS_STYLES[row.status])
    if pd.notna(row.rank_best) and row.rank_best < row.rank_worst:  # its rank says that it finished
        status = text(f"could be {row.rank_best}-{row.rank_worst}", "yellow")
    if row.status == Status.FINISHED and not row.solved:
        status = text("solved nothing", "yellow")
    if row.status == Status.FINISHED and pd.notna(row.unsolved):
        status.append(f" ({row.unsolved})")
    if row.status in (Status.ABORTED, Status.DISQUALIFIED):
        status.append(f" ({row.verdict})")
    status.append(remark)
    return status


def _print_remarks(console: Console, board: pd.DataFrame) -> None:
    close = board[(board.rank_best < board.rank_worst).fillna(False)]
    if len(close):
        advice = "; --repeat 5 may tell them apart" if close.repeats.min() == 1 else ""
        print_line(console, text(f"could be: {COULD_BE}{advice}", "dim"))
    if board.provisional.any():
        print_line(console, text("PROVISIONAL: ", "bold yellow"), PROVISIONAL)
        for row in _records(board[board.provisional].dropna(subset=["rank", "wrong_on"])):
            wrong = text(f": ranked here, but wrong on {row.wrong_on}", "bold red")
            print_line(console, text(row.entrant, "bold"), wrong)
    if not board.confined.all():
        print_unconfined_stamp(console)


def print_leaderboard(console: Console, board: pd.DataFrame, conditions: Conditions) -> None:
    if board.empty:
        return
    first, penalty = board.iloc[0], conditions.penalty
    rule = f"PAR-2: an unsolved one costs {penalty:g} s" if penalty else "ranked by total CPU time"
    if board.repeats.max() > 1:
        rule += f", medians of up to {board.repeats.max()} runs"
    rule += ", with checked proofs" * bool(conditions.proofs) + ", provisional" * bool(
        first.provisional
    )
    print_heading(console, first.set, f"{counted(first.formulas, 'formula')}, {rule}")
    board = _shown(console, board)
    rows: list[dict[str, Text | str]] = [
        {
            "rank": _rank(row),
            "entrant": _name(row),
            "PAR-2 s" if penalty else "total s": figure(row.score),
            "start-up s": figure(row.startup_seconds * row.solved),
            "ratio": _ratio(row.ratio),
            RATIO_RANGE: _ratio_range(row),
            "solved": f"{row.solved}/{row.formulas}",
            "status": _status(row),
        }
        for row in _records(board)
    ]
    _print_board(console, rows)
    if board.startup_seconds.notna().any():
        print_line(console, text(f"start-up: {STARTUP}", "dim"))
    _print_remarks(console, board)
    for row in _records(board):
        if row.unconfirmed:
            claims = f": {row.unconfirmed} of its answers are unconfirmed (no key, model or proof)"
            print_line(console, text(row.entrant, "bold"), claims)
        if row.status == Status.FINISHED and row.verdict == Verdict.TIMEOUT:
            continue  # its count says it all
        if row.reason:
            print_line(console, text(row.entrant, "bold"), f": {row.reason}")
        if pd.notna(row.output):
            print_line(console, text(f"  it printed: {row.output}", "dim"))
        if pd.notna(row.formula_path):
            print_line(console, text(f"  on {row.formula_path}", "dim"), verbatim=True)


def print_overall(console: Console, board: pd.DataFrame) -> None:
    print_heading(console, "overall", "finishers of hard by their hard total, the rest by easy")
    board = _shown(console, board)
    _print_board(console, [_overall_cells(row) for row in _records(board)])
    _print_remarks(console, board)


def _overall_cells(row: Any) -> dict[str, Text | str]:
    easy_only = row.status == Status.FINISHED and pd.isna(row.hard_seconds)
    return {
        "rank": _rank(row),
        "entrant": _name(row),
        "hard s": figure(row.hard_seconds),
        "easy s": figure(row.easy_seconds),
        "ratio": "" if easy_only else _ratio(row.ratio),
        RATIO_RANGE: "" if easy_only else _ratio_range(row),
        "status": _status(row, " easy only" * easy_only),
    }


def print_contributions(console: Console, board: pd.DataFrame, conditions: Conditions) -> None:
    ranked = board[board["rank"].notna()]
    if len(ranked) < 2:
        return
    detail = "the fastest ranked entrant on each formula"
    print_heading(console, f"{ranked.set.iloc[0]}'s virtual best solver", detail)
    table = new_table(["entrant", "marginal", "Shapley s"], left=("entrant",))
    for row in _records(_shown(console, ranked)):
        marginal = factor(row.marginal_contribution)
        table.add_row(text(row.entrant), marginal and f"{marginal}x", figure(row.shapley_value))
    console.print(table)
    print_line(console, text(f"marginal: {MARGINAL}", "dim"))
    print_line(console, text(f"Shapley: {shapley_means(conditions.penalty)}", "dim"))


def print_groups(
    console: Console, groups: pd.DataFrame, sizes: dict[str, int], conditions: Conditions
) -> None:
    groups = _shown(console, groups)
    # Under PAR-2 a group counts once it was attempted in full; otherwise once it was solved.
    done = groups.attempted if conditions.penalty else groups.solved
    scores = groups.assign(score=groups.score.where(done == groups.formulas))
    grid = scores.pivot(index="entrant", columns="group", values="score")
    grid = grid.reindex(index=groups.entrant.unique(), columns=list(sizes)).dropna(how="all")
    if grid.empty:
        return
    unit = "PAR-2 seconds" if conditions.penalty else "CPU seconds"
    print_heading(console, f"{groups.set.iloc[0]} by group", unit)
    best, cells = grid.min(), grid.map(lambda score: figure(score) or "-")
    widths = {name: max(len(name), cells[name].str.len().max()) + 2 for name in sizes}
    name_width = min(MAX_NAME_WIDTH, max(len("entrant"), *map(len, grid.index)))
    for number, names in enumerate(_blocks_that_fit(widths, console.width - name_width)):
        if number:
            console.print()
        table = new_table(["entrant", *names], left=("entrant",))
        is_best = (grid[names] == best[names]).to_numpy()
        for entrant, row, marks in zip(grid.index, cells[names].to_numpy(), is_best, strict=True):
            styles = ["bold green" if mark else "" for mark in marks]
            table.add_row(text(entrant), *map(text, row, styles))
        console.print(table)


def _blocks_that_fit(widths: dict[str, int], room: int) -> list[list[str]]:
    blocks: list[list[str]] = []
    left = 0
    for name, width in widths.items():
        if width > left:
            blocks.append([])
            left = room
        blocks[-1].append(name)
        left -= width
    return blocks


def print_comparison(console: Console, comparison: pd.DataFrame) -> None:
    first = comparison.iloc[0]
    print_heading(console, f"{first.set} in 1992 and here", "ratios are to each column's winner")
    headers = ["participant", "1992 rank", "1992 s", "1992 ratio", "rank", "s", "ratio"]
    table = new_table(headers, left=("participant",))
    for row in _records(comparison):
        theirs = (
            str(row.published_rank),
            figure(row.published_seconds),
            _ratio(row.published_ratio),
        )
        table.add_row(
            row.participant, *theirs, _rank(row), figure(row.cpu_seconds), _ratio(row.ratio)
        )
    console.print(table)
    count = comparison.cpu_seconds.count()
    if pd.isna(first.rank_correlation):
        print_line(console, f"A rank correlation needs three finalists that finished {first.set}.")
    else:
        print_line(
            console, f"Spearman's rank correlation over {count}: {first.rank_correlation:.2f}"
        )
