"""A study's findings as panels of curves, for whichever library draws them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from contest.config.studies import Growth
from contest.studies.findings import Findings
from contest.views.plain import figure, printable

_COLUMNS = {"steps": "median_steps", "time": "median_seconds", "solved": "solved_share"}
_LABELS = {"steps": "median steps", "time": "median CPU seconds", "solved": "share solved"}
_FITS = {"steps": "steps_growth", "time": "seconds_growth", "solved": "half_solved_at"}
_SHOWN: dict[str, Callable[[float], str]] = {
    "median_steps": "{:,.0f}".format,
    "median_seconds": figure,
    "solved_share": "{:.0%}".format,
}
_RATE_LABELS = {"exponential": "growth: b of b^n", "polynomial": "growth: b of n^b"}

INTERVALS_MEAN = "bands, bars and brackets are 95% confidence intervals"
CENSORED_MEANS = "censored: at least half were not solved, so no median is known"


@dataclass(frozen=True)
class Curve:
    family: str
    style: int  # the family's place in the study, so that it looks the same in every panel
    fit: str
    x: list[float]
    y: list[float]  # NaN where nothing was measured, which breaks the line
    low: list[float]  # NaN where there is no interval
    high: list[float]  # infinite where it is open
    censored_x: list[float]
    rate: list[float]  # the growth rate and the ends of its interval; empty if there is none


@dataclass(frozen=True)
class Panel:
    title: str
    x_label: str
    y_label: str
    rate_label: str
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
        _curve(rows, list(study.families).index(str(family)), measure, study.growth)
        for family, rows in points.sort_values("x").groupby("family")
    ]
    curves.sort(key=lambda curve: curve.style)
    is_share = measure == "solved"
    rate_label = "" if is_share else _RATE_LABELS.get(study.growth, "")
    return Panel(
        title=title,
        x_label=study.parameter + " (n)" * bool(rate_label),
        y_label=_LABELS[measure],
        rate_label=rate_label,
        log_x=study.growth == "polynomial" and bool((points.x > 0).all()),
        is_share=is_share,
        curves=curves,
    )


def _curve(rows: pd.DataFrame, style: int, measure: str, growth: Growth) -> Curve:
    column, first = _COLUMNS[measure], rows.iloc[0]
    y = rows[column].astype(float)
    rate = [float(first[_FITS[measure] + end]) for end in ("", "_low", "_high")]
    return Curve(
        family=str(first.family),
        style=style,
        fit=describe_fit(first, measure, growth),
        x=rows.x.astype(float).tolist(),
        y=y.tolist(),
        low=rows[f"{column}_low"].where(y.notna()).tolist(),
        high=rows[f"{column}_high"].where(y.notna()).tolist(),
        censored_x=[] if measure == "solved" else rows.x[rows.median_seconds.isna()].tolist(),
        rate=[] if measure == "solved" or math.isnan(rate[1]) else rate,
    )


def describe_fit(row: Any, measure: str, growth: Growth) -> str:
    """The figure that was fitted to a row's curve, with its interval."""
    column = _FITS[measure]
    if math.isnan(row[column]):
        return "" if measure == "solved" or growth == "none" else "no fit"
    if measure == "solved":
        words, number = "half at {}", "{:.4g}"
    else:
        words, number = ("~ n^{}", "{:.2f}") if growth == "polynomial" else ("~ {}^n", "{:.3f}")
    interval = describe_interval(row, column, number.format)
    return words.format(number.format(row[column])) + f" [{interval}]" * bool(interval)


def describe_interval(row: Any, column: str, shown: Callable[[float], str] | None = None) -> str:
    """Blank where there is none."""
    low, high = row[f"{column}_low"], row[f"{column}_high"]
    if pd.isna(low):
        return ""
    shown = shown or _SHOWN[column]
    if math.isinf(low):
        return "unbounded" if math.isinf(high) else f"up to {shown(high)}"
    return f"{shown(low)} or more" if math.isinf(high) else f"{shown(low)} to {shown(high)}"
