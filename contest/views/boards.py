"""Leaderboards in the terminal."""

from typing import Any

import pandas as pd
from rich.console import Console
from rich.text import Text

from contest.judging.verdicts import Status, Verdict
from contest.store.conditions import Conditions
from contest.views.plain import figure
from contest.views.remarks import PROVISIONAL, STARTUP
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


def _status(row: Any, remark: str = "") -> Text:
    status = text(row.status, _STATUS_STYLES[row.status])
    if row.status == Status.FINISHED and not row.solved:
        status = text("solved nothing", "yellow")
    if row.status == Status.FINISHED and pd.notna(row.unsolved):
        status.append(f" ({row.unsolved})")
    if row.status in (Status.ABORTED, Status.DISQUALIFIED):
        status.append(f" ({row.verdict})")
    status.append(remark)
    if pd.notna(row.too_close_to):
        status.append(", too close to call", "yellow")
    if row.provisional and pd.notna(row.rank) and pd.notna(row.wrong_on):
        status.append_text(text(f", but wrong on {row.wrong_on}", "bold red"))
    return status


def _print_remarks(console: Console, board: pd.DataFrame) -> None:
    if close := [row for row in _records(board) if pd.notna(row.too_close_to)]:
        advice = "; try --repeat 5" if min(row.repeats for row in close) == 1 else ""
        remark = f"too close to call: within timing noise of the entrant above{advice}"
        print_line(console, text(remark, "dim"))
    if board.provisional.any():
        print_line(console, text("PROVISIONAL: ", "bold yellow"), PROVISIONAL)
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
    print_heading(console, first.set, f"{first.formulas} formulas, {rule}")
    board = _shown(console, board)
    headers = ["rank", "entrant", "PAR-2 s" if penalty else "total s", "ratio", "solved", "status"]
    starts = bool(board.startup_seconds.notna().any())
    headers[3:3] = ["start-up s"] * starts
    table = new_table(headers, left=("entrant", "status"))
    for row in _records(board):
        times = [figure(row.score), *[figure(row.startup_seconds * row.solved)] * starts]
        solved = f"{row.solved}/{row.formulas}"
        table.add_row(_rank(row), _name(row), *times, _ratio(row.ratio), solved, _status(row))
    console.print(table)
    if starts:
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
    headers = ["rank", "entrant", "hard s", "easy s", "ratio", "status"]
    table = new_table(headers, left=("entrant", "status"))
    for row in _records(board):
        easy_only = row.status == Status.FINISHED and pd.isna(row.hard_seconds)
        times = (figure(row.hard_seconds), figure(row.easy_seconds))
        ratio = "" if easy_only else _ratio(row.ratio)
        table.add_row(_rank(row), _name(row), *times, ratio, _status(row, " easy only" * easy_only))
    console.print(table)
    _print_remarks(console, board)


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
