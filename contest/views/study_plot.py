"""A study's findings as an SVG picture."""

import io
import math
import re
import textwrap
import warnings
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator, PercentFormatter

from contest.studies.findings import Findings
from contest.views.plain import printable
from contest.views.study_curves import CENSORED_MEANS, Curve, Panel, panels_of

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
    columns = min(2, len(panels))
    rows = math.ceil(len(panels) / columns)
    legend_lines = max(len(panel.curves) for panel in panels)
    claim = " ".join(findings.study.claim.split())
    heading = f"{findings.name} tests the claim: {claim}" if claim else findings.name
    lines = textwrap.wrap(printable(heading), 66 * columns, max_lines=4)
    panel_height = _PANEL_INCHES[1] + 1.5 * _LINE_INCHES * legend_lines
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
    if censored:
        strip, axes = area.subplots(2, sharex=True, height_ratios=[len(censored) + 1, 28])
        _draw_censored(strip, censored)
    else:
        strip = axes = area.subplots()
    too_long = len(panel.title) > _MAX_TITLE_LENGTH
    strip.set_title(panel.title[:_MAX_TITLE_LENGTH] + "…" * too_long, weight="bold", size=10)
    for curve in panel.curves:
        axes.plot(curve.x, curve.y, linewidth=1.4, **_look(curve))
    _scale_x(axes, panel)
    _scale_y(axes, panel)
    axes.grid()
    _draw_legend(area, panel, bool(censored))


def _draw_censored(strip: Axes, curves: list[Curve]) -> None:
    """In a strip with no scale, a lane for each family, so that none reads as a measurement."""
    for lane, curve in enumerate(curves):
        lanes = [-lane] * len(curve.censored_x)
        strip.plot(curve.censored_x, lanes, "^", color=_look(curve)["color"], fillstyle="none")
    strip.set(ylim=(-len(curves), 1), facecolor="#f2f2f2")
    strip.set_yticks([(1 - len(curves)) / 2], ["censored"])
    strip.tick_params(length=0)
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
    measured = [y for curve in panel.curves for y in curve.y if not math.isnan(y)]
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
    if any_censored:
        handles.append(Line2D([], [], color="#555555", marker="^", fillstyle="none", linestyle=""))
        labels.append(CENSORED_MEANS)
    legend = area.legend(handles, ["family"] * len(labels), loc="outside lower center")
    # Set afterwards, because matplotlib may drop a label that starts with an underscore.
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)
