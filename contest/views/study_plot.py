"""A study's findings as an SVG picture."""

import io
import math
import re
import textwrap
import warnings
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator, PercentFormatter

from contest.studies.findings import Findings
from contest.views.plain import printable
from contest.views.study_curves import CENSORED_MEANS, INTERVALS_MEAN, Curve, Panel, panels_of

# Okabe and Ito's colours, which colour-blind readers can tell apart. Markers differ as well.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333")
_MARKERS = "osDvPX*h"

_PANEL_INCHES = (5.2, 3.6)
_LINE_INCHES = 0.19
_MAX_TITLE_LENGTH = 48
_MAX_OWN_TICKS = 8

_STYLE: dict[str, Any] = {
    "svg.fonttype": "none",  # text, not outlines: a fraction of the size
    "svg.hashsalt": "contest",  # ids are otherwise random
    "text.parse_math": False,
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#888888",
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "lines.markersize": 4.5,
}


def plot_findings(findings: Findings) -> str:
    """The same findings give the same bytes, whatever the user's matplotlibrc says."""
    picture = io.StringIO()
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the viewer's fonts draw the text
        no_metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
        _figure(findings).savefig(picture, format="svg", metadata=no_metadata)
    # Indentation is a tenth of the file, and XML has no way to write these two characters.
    return re.sub(r"(?m)^ +| +$|[\ufffe\uffff]", "", picture.getvalue())


def _figure(findings: Findings) -> Figure:
    panels = panels_of(findings)
    if not panels:
        figure = Figure(figsize=(_PANEL_INCHES[0], 1))
        figure.text(0.5, 0.5, f"{printable(findings.name)}: no results", ha="center", va="center")
        return figure
    columns = 3 if len(panels) == 3 else min(2, len(panels))
    rows = math.ceil(len(panels) / columns)
    legend_lines = max(len(panel.curves) for panel in panels)
    claim = " ".join(findings.study.claim.split())
    heading = f"{findings.name} tests the claim: {claim}" if claim else findings.name
    lines = textwrap.wrap(printable(heading), 66 * columns, max_lines=4)
    rate_inches = max(map(_rate_inches, panels))
    panel_height = _PANEL_INCHES[1] + 1.5 * (_LINE_INCHES * legend_lines + rate_inches)
    size = (_PANEL_INCHES[0] * columns, panel_height * rows + _LINE_INCHES * len(lines))
    figure = Figure(figsize=size, layout="constrained")
    figure.suptitle("\n".join(lines), fontsize=10)
    grid = figure.add_gridspec(rows, columns)
    for place, panel in enumerate(panels):
        _draw_panel(figure.add_subfigure(grid[place]), panel)
    return figure


def _look(curve: Curve) -> dict[str, Any]:
    colour, marker = _COLOURS[curve.style % len(_COLOURS)], _MARKERS[curve.style % len(_MARKERS)]
    return {"color": colour, "marker": marker}


def _draw_panel(area: SubFigure, panel: Panel) -> None:
    censored = [curve for curve in panel.curves if curve.censored_x]
    rated = [curve for curve in panel.curves if curve.rate]
    inches = {
        "censored": 0.11 * (len(censored) + 1) * bool(censored),
        "curves": _PANEL_INCHES[1] - 0.6,
        "rates": _rate_inches(panel),
    }
    inches = {name: height for name, height in inches.items() if height}
    stack = area.subplots(len(inches), squeeze=False, height_ratios=[*inches.values()])[:, 0]
    parts = dict(zip(inches, stack, strict=True))
    axes = parts["curves"]
    too_long = len(panel.title) > _MAX_TITLE_LENGTH
    stack[0].set_title(panel.title[:_MAX_TITLE_LENGTH] + "…" * too_long, weight="bold", size=10)
    if censored:
        parts["censored"].sharex(axes)
        _draw_censored(parts["censored"], censored)
    for curve in panel.curves:
        axes.plot(curve.x, curve.y, linewidth=1.4, **_look(curve))
    _scale_x(axes, panel)
    _scale_y(axes, panel)
    for curve in filter(_has_intervals, panel.curves):
        _draw_intervals(axes, curve)
    axes.grid()
    if rated:
        _draw_rates(parts["rates"], rated, panel.rate_label)
    _draw_legend(area, panel, bool(censored))


def _rate_inches(panel: Panel) -> float:
    lanes = sum(bool(curve.rate) for curve in panel.curves)
    return 0.11 * (lanes + 1) if lanes else 0


def _has_intervals(curve: Curve) -> bool:
    return not all(map(math.isnan, curve.low))


def _draw_intervals(axes: Axes, curve: Curve) -> None:
    """An open interval runs off the top. A point with no neighbour has no band, hence the bars."""
    high, colour = np.minimum(curve.high, axes.get_ylim()[1]), _look(curve)["color"]
    axes.fill_between(curve.x, curve.low, high, color=colour, alpha=0.12, linewidth=0)
    axes.vlines(curve.x, curve.low, high, color=colour, alpha=0.5, linewidth=0.8)


def _draw_rates(axes: Axes, curves: list[Curve], label: str) -> None:
    """A lane for each family. An open interval ends in an arrow."""
    # A base of 0 is an open end too.
    known = [end for curve in curves for end in curve.rate if math.isfinite(end) and end] or [0]
    margin = 0.08 * (max(known) - min(known)) + 0.002
    left, right = min(known) - margin, max(known) + margin
    for lane, curve in enumerate(curves):
        rate, *ends = curve.rate
        colour = _look(curve)["color"]
        axes.hlines(-lane, *np.clip(ends, left, right), color=colour, linewidth=1.4)
        for is_open, side, arrow in ((ends[0] < left, left, "<"), (ends[1] > right, right, ">")):
            if is_open:
                axes.plot(side, -lane, arrow, color=colour, clip_on=False)
        axes.plot(rate, -lane, **_look(curve))
    axes.set(xlim=(left, right), ylim=(-len(curves), 1), xlabel=label, yticks=[])
    axes.spines["left"].set_visible(False)
    axes.grid()


def _draw_censored(strip: Axes, curves: list[Curve]) -> None:
    """In a strip with no scale, a lane for each family, so that none reads as a measurement."""
    for lane, curve in enumerate(curves):
        lanes = [-lane] * len(curve.censored_x)
        strip.plot(curve.censored_x, lanes, "^", color=_look(curve)["color"], fillstyle="none")
    strip.set(ylim=(-len(curves), 1), facecolor="#f2f2f2")
    strip.set_yticks([(1 - len(curves)) / 2], ["censored"])
    strip.tick_params(length=0, labelbottom=False)
    strip.spines[:].set_visible(False)


def _scale_x(axes: Axes, panel: Panel) -> None:
    axes.set_xlabel(panel.x_label)
    values = sorted({x for curve in panel.curves for x in curve.x})
    if panel.log_x:
        axes.set_xscale("log")
        axes.set_xticks(values[:: math.ceil(len(values) / _MAX_OWN_TICKS)])
        axes.xaxis.set_minor_locator(NullLocator())
    elif all(x.is_integer() for x in values):
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(FuncFormatter(_tick))


def _scale_y(axes: Axes, panel: Panel) -> None:
    axes.set_ylabel(panel.y_label)
    if panel.is_share:
        axes.set_ylim(-0.04, 1.04)
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        return
    measured = [y for c in panel.curves for y in (*c.y, *c.low, *c.high) if math.isfinite(y)]
    if not measured:
        axes.set_yticks([])
        axes.text(0.5, 0.5, "no median is known", ha="center", transform=axes.transAxes)
        return
    positive = [y for y in measured if y > 0] or [1]
    low, high = math.floor(math.log10(min(positive))), math.ceil(math.log10(max(positive)))
    high = max(high, low + 1)
    if min(measured) > 0:
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high - low < 3 else (1,)))
        axes.set_ylim(10.0**low / 1.2, max(1.5 * max(positive), 2.4 * 10.0**low))
    else:  # a logarithm has no place for 0, so the scale is linear below the first decade
        axes.set_yscale("symlog", linthresh=10.0**low, linscale=0.6)
        axes.set_ylim(-0.2 * 10.0**low, 1.5 * max(positive))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(FuncFormatter(_tick))


def _tick(value: float, _position: int) -> str:
    return f"{value:,.9f}".rstrip("0").removesuffix(".")


def _draw_legend(area: SubFigure, panel: Panel, any_censored: bool) -> None:
    handles = [Line2D([], [], linewidth=1.4, **_look(curve)) for curve in panel.curves]
    labels = [": ".join(filter(None, (curve.family, curve.fit))) for curve in panel.curves]
    if any(map(_has_intervals, panel.curves)):
        handles.append(Line2D([], [], color="#555555", alpha=0.2, linewidth=7))
        labels.append(INTERVALS_MEAN)
    if any_censored:
        handles.append(Line2D([], [], color="#555555", marker="^", fillstyle="none", linestyle=""))
        labels.append(CENSORED_MEANS)
    legend = area.legend(handles, ["family"] * len(labels), loc="outside lower center")
    # Set afterwards, because matplotlib may drop a label that starts with an underscore.
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)
