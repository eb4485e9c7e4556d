"""A study's findings in the terminal."""

from typing import Any

import pandas as pd
from rich.console import Console

from contest.studies.findings import Findings
from contest.views.plain import figure
from contest.views.study_curves import (
    CENSORED_MEANS,
    describe_fit,
    describe_interval,
)
from contest.views.terminal import (
    new_table,
    print_heading,
    print_line,
    print_unconfined_stamp,
    text,
)

_INTERVAL = "95% interval"


def _fits(curve: pd.DataFrame, findings: Findings) -> str:
    first, study = curve.iloc[0], findings.study
    if study.measure == "solved":
        last = f"last solved at {study.parameter} {first.last_solved_at:.4g}"
        half = describe_fit(first, "solved", study.growth)
        return f"{half}, " * bool(half) + last if curve.solved.any() else "none solved"
    if study.growth == "none":
        return ""
    rates = {"steps": first.steps_growth, "time": first.seconds_growth}
    found = [
        f"{measure} {describe_fit(first, measure, study.growth)}"
        for measure, rate in rates.items()
        if pd.notna(rate)
    ]
    return f"{', '.join(found)} (n: {study.parameter})" if found else "too few points to fit"


def _cells(row: Any, is_share: bool) -> list[str]:
    counts = [f"{row['x']:g}", f"{row['solved']}/{row['formulas']}"]
    steps = "" if pd.isna(row["median_steps"]) else f"{row['median_steps']:,.0f}"
    seconds = figure(row["median_seconds"])
    if not seconds:
        steps = seconds = "censored"
    if is_share:
        return [*counts, describe_interval(row, "solved_share"), steps, seconds]
    intervals = [describe_interval(row, column) for column in ("median_steps", "median_seconds")]
    return [*counts, steps, intervals[0], seconds, intervals[1]]


def print_findings(console: Console, findings: Findings) -> None:
    print_heading(console, findings.name)
    console.print(text(findings.study.claim))
    is_share = findings.study.measure == "solved"
    headers = ["median steps", _INTERVAL, "median s", _INTERVAL]
    headers = [_INTERVAL, "median steps", "median s"] if is_share else headers
    for (entrant, family), curve in findings.points.groupby(["entrant", "family"], sort=False):
        print_heading(console, f"{entrant} on {family}", _fits(curve, findings))
        table = new_table([findings.study.parameter, "solved", *headers], left=[_INTERVAL])
        for row in curve.to_dict("records"):
            table.add_row(*_cells(row, is_share))
        console.print(table)
    if findings.points.median_seconds.isna().any():
        print_line(console, text(CENSORED_MEANS, "dim"))
    if not findings.confined:
        print_unconfined_stamp(console)
    for failure in findings.failures:
        print_line(console, text(f"left out: {failure}", "red"))
