import json
import math
from xml.etree import ElementTree

import matplotlib
import pandas as pd
import pytest

from contest.config.studies import StudyConfig
from contest.studies.findings import Findings
from contest.studies.statistics import summarise_point, with_fits
from contest.views.report.plot_data import study_plot_data
from contest.views.study_curves import panels_of
from contest.views.study_plot import plot_findings

SVG = "{http://www.w3.org/2000/svg}"
CENSORED = math.nan


def findings_of(steps, *, entrants=("mine",), family="plain", counts_steps=True, **settings):
    """One curve for each entrant, with these medians at 10, 20, 30... variables."""
    study = StudyConfig(
        entrants=entrants,
        families={family: {"family": "uniform", "density": 4}},
        sweep={"variables": [10]},
        **settings,
    )
    rows = [
        {
            "entrant": entrant,
            "family": family,
            "x": 10 * place,
            "solved": 0 if math.isnan(median) else 3,
            "solved_share": 0.0 if math.isnan(median) else 1.0,
            "median_steps": median if counts_steps else math.nan,
            "median_seconds": median / 1000,
        }
        for entrant in entrants
        for place, median in enumerate(steps, 1)
    ]
    points = pd.DataFrame(rows, columns=None if rows else ["entrant", "family", "x"])
    return Findings("trial", study, with_fits(points, study.growth), [])


def texts(findings):
    picture = ElementTree.fromstring(plot_findings(findings))
    return [node.text for node in picture.iter(f"{SVG}text")]


def test_the_bytes_are_few_and_always_the_same():
    findings = findings_of([2, 4, CENSORED])
    first = plot_findings(findings)
    with matplotlib.rc_context({"figure.facecolor": "black", "text.usetex": True}):
        assert plot_findings(findings) == first
    assert "date" not in first
    assert "fill: #ffffff" in first
    assert len(first) < 20_000


def test_the_legend_gives_the_fitted_rate():
    assert "plain: ~ 2.000^n" in texts(findings_of([2**10, 2**20, 2**30]))
    polynomial = findings_of([100, 400, 900], growth="polynomial")
    assert "plain: ~ n^2.00" in texts(polynomial)
    assert panels_of(polynomial)[0].log_x


def test_a_censored_point_is_marked_and_is_no_measurement():
    findings = findings_of([2, CENSORED, 8])
    picture = ElementTree.fromstring(plot_findings(findings))
    plotted = [g for g in picture.iter(f"{SVG}g") if g.get("clip-path")]
    assert [len(markers) for markers in plotted] == [1, 2]  # in the strip, and on the curve
    assert "censored" in texts(findings)
    assert "censored" not in texts(findings_of([2, 4, 8]))


@pytest.mark.parametrize("steps", [[0, 0, 0], [0, 5, 500]])
def test_a_median_of_zero_is_on_the_scale(steps):
    assert "0" in texts(findings_of(steps))


def test_with_no_points_or_no_medians_it_says_so():
    assert texts(findings_of([])) == ["trial: no results"]
    assert "no median is known" in texts(findings_of([CENSORED, CENSORED]))


def test_an_entrant_that_counts_no_steps_is_shown_by_time():
    shown = texts(findings_of([2, 4, 8], counts_steps=False))
    assert {"mine (counts no steps)", "median CPU seconds"} <= set(shown)


def test_the_solved_share_is_never_censored():
    shown = texts(findings_of([2, CENSORED], measure="solved"))
    assert {"100%", "plain: half at 15"} <= set(shown)
    assert "censored" not in shown


@pytest.mark.filterwarnings("error")
def test_names_stay_text():
    names = ("<script>", r"$\x$", "求解器\x1b[31m")
    shown = texts(findings_of([2], entrants=names, family="_own", claim="$a$ & <b>"))
    assert {"<script>", r"$\x$", r"求解器\x1b[31m", "_own: no fit"} <= set(shown)
    assert "trial tests the claim: $a$ & <b>" in shown


def test_intervals_are_drawn_and_an_open_end_stays_open():
    def point(x, solved):
        verdicts = ["correct"] * solved + ["timeout"] * (9 - solved)
        steps = [2**x * factor for factor in range(1, 10)]
        results = pd.DataFrame({"verdict": verdicts, "steps": steps, "cpu_seconds": 1.0})
        place = {"entrant": "mine", "family": "plain", "x": x}
        return place | summarise_point(results.assign(init_seconds=0.0))

    points = with_fits(pd.DataFrame([point(1, 9), point(2, 9), point(3, 6)]), "exponential")
    findings = Findings("trial", findings_of([]).study, points, [])
    (panel,) = panels_of(findings)
    assert (panel.curves[0].low, panel.curves[0].high) == ([4, 8, 16], [16, 32, math.inf])
    picture, shown = plot_findings(findings), texts(findings)
    assert "fill-opacity: 0.12" in picture and "growth: b of b^n" in shown
    assert any(text.startswith("plain: ~ 2.000^n [1.") and "or more]" in text for text in shown)
    assert "fill-opacity: 0.12" not in plot_findings(findings_of([2, 4, 8]))
    (curve,) = json.loads(json.dumps(study_plot_data(panel), allow_nan=False))["curves"]
    assert curve["high"][2] == curve["rate"][2] == "Infinity"
