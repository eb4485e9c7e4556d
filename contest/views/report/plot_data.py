"""What the page's scripts draw, as JSON values."""

import math
from dataclasses import asdict
from typing import Any

from contest.views.plain import printable
from contest.views.report.times import Times
from contest.views.report_data import SetReport
from contest.views.study_curves import Panel

UNSOLVED = 0


def set_plot_data(report: SetReport, times: Times) -> dict[str, Any]:
    return {
        "name": report.board.set_name,
        "formulas": [printable(f"{group}/{name}") for group, name in times.seconds.index],
        "answers": [answer if isinstance(answer, str) else None for answer in times.answers],
        "entrants": [
            {"name": printable(str(name)), "microseconds": [*map(_microseconds, seconds)]}
            for name, seconds in times.seconds.items()
        ],
    }


def _microseconds(seconds: float) -> int | None:
    """Whole numbers keep the page small. At least 1, because the axes are logarithmic."""
    if math.isnan(seconds):
        return None
    return UNSOLVED if math.isinf(seconds) else max(1, round(seconds * 1e6))


def study_plot_data(panel: Panel) -> dict[str, Any]:
    data = asdict(panel)
    for curve in data["curves"]:
        for key in ("y", "low", "high", "rate"):
            curve[key] = [*map(_in_json, curve[key])]
    return data


def _in_json(value: float) -> float | str | None:
    """JSON has no infinity, but JavaScript's Number() reads this word."""
    if math.isinf(value):
        return "Infinity" if value > 0 else "-Infinity"
    return None if math.isnan(value) else value
