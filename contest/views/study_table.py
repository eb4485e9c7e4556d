"""A study's findings in the terminal."""

from typing import Any

import pandas as pd
from rich.console import Console

from contest.studies.findings import Findings
from contest.views.plain import figure
from contest.views.terminal import (
    new_table,
    print_heading,
    print_line,
    print_unconfined_stamp,
    text,
)


def describe_fit(curve: pd.DataFrame, findings: Findings) -> str:
    """One curve's fitted figure, in words."""
    first, unit = curve.iloc[0], findings.study.parameter
    if findings.study.measure == "solved":
        marks = {"half solved": first.half_solved_at, "last solved": first.last_solved_at}
        found = [f"{name} at {unit} {x:.4g}" for name, x in marks.items() if pd.notna(x)]
        return ", ".join(found) or "none solved"
    rates = {"steps": first.steps_growth, "time": first.seconds_growth}
    law = "n^{:.2f}" if findings.study.growth == "polynomial" else "{:.3f}^n"
    found = [f"{name} ~ {law.format(rate)}" for name, rate in rates.items() if pd.notna(rate)]
    return f"{', '.join(found)} (n: {unit})" if found else "too few points to fit"


def print_findings(console: Console, findings: Findings) -> None:
    print_heading(console, findings.name)
    console.print(text(findings.study.claim))
    for (entrant, family), curve in findings.points.groupby(["entrant", "family"], sort=False):
        print_heading(console, f"{entrant} on {family}", describe_fit(curve, findings))
        table = new_table([findings.study.parameter, "solved", "median steps", "median s"])
        rows: list[Any] = list(curve.itertuples())
        for row in rows:
            censored = pd.isna(row.median_seconds)
            steps = "" if pd.isna(row.median_steps) else f"{row.median_steps:,.0f}"
            medians = ["censored"] * 2 if censored else [steps, figure(row.median_seconds)]
            table.add_row(f"{row.x:g}", f"{row.solved}/{row.formulas}", *medians)
        console.print(table)
    print_line(
        console, text("censored: at least half were not solved, so no median is known", "dim")
    )
    if not findings.confined:
        print_unconfined_stamp(console)
    for failure in findings.failures:
        print_line(console, text(f"left out: {failure}", "red"))
