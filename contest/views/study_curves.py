"""A study's findings as panels of curves, for whichever library draws them."""

import math
from dataclasses import dataclass

import pandas as pd

from contest.config.studies import Growth
from contest.studies.findings import Findings
from contest.views.plain import printable

_COLUMNS = {"steps": "median_steps", "time": "median_seconds", "solved": "solved_share"}
_LABELS = {"steps": "median steps", "time": "median CPU seconds", "solved": "share solved"}

CENSORED_MEANS = "censored: at least half were not solved, so no median is known"


@dataclass(frozen=True)
class Curve:
    family: str
    style: int  # the family's place in the study, so that it looks the same in every panel
    fit: str
    x: list[float]
    y: list[float]  # NaN where nothing was measured, which breaks the line
    censored_x: list[float]


@dataclass(frozen=True)
class Panel:
    title: str
    x_label: str
    y_label: str
    log_x: bool
    is_share: bool
    curves: list[Curve]


def panels_of(findings: Findings) -> list[Panel]:
    """One for each entrant that has points."""
    by_entrant = findings.points.groupby("entrant", sort=False)
    return [_panel(str(entrant), points, findings) for entrant, points in by_entrant]


def _panel(entrant: str, points: pd.DataFrame, findings: Findings) -> Panel:
    study, title, measure = findings.study, printable(entrant), findings.study.measure
    uncensored = points[points.median_seconds.notna()]
    if measure == "steps" and len(uncensored) and uncensored.median_steps.isna().all():
        title, measure = f"{title} (counts no steps)", "time"
    curves = [
        Curve(
            family=str(family),
            style=list(study.families).index(str(family)),
            fit=_fit(rows, measure, study.growth),
            x=rows.x.astype(float).tolist(),
            y=rows[_COLUMNS[measure]].astype(float).tolist(),
            censored_x=[] if measure == "solved" else rows.x[rows.median_seconds.isna()].tolist(),
        )
        for family, rows in points.sort_values("x").groupby("family")
    ]
    curves.sort(key=lambda curve: curve.style)
    log_x = study.growth == "polynomial" and bool((points.x > 0).all())
    is_share = measure == "solved"
    x_label = study.parameter if is_share else f"{study.parameter} (n)"
    return Panel(title, x_label, _LABELS[measure], log_x, is_share, curves)


def _fit(rows: pd.DataFrame, measure: str, growth: Growth) -> str:
    first = rows.iloc[0]
    if measure == "solved":
        return "" if math.isnan(first.half_solved_at) else f"half at {first.half_solved_at:.4g}"
    rate = first.steps_growth if measure == "steps" else first.seconds_growth
    if math.isnan(rate):
        return "no fit"
    return f"~ n^{rate:.2f}" if growth == "polynomial" else f"~ {rate:.3f}^n"
