import numpy as np
import pandas as pd
import pytest

import contest
from contest.api.folder import Folder
from contest.api.results import StoredResults
from contest.base.progress import silent
from contest.config.loader import load_config
from contest.families.spin_glass import SpinGlass
from contest.judging.competition import Options
from contest.studies.solvers import with_study_solvers
from contest.studies.statistics import censored_median, growth_rate, half_point
from contest.views.study_table import print_findings
from contest.views.terminal import make_console
from tests.support import ROOT, cli, entrant, write_contest


def test_a_timeout_is_more_than_any_measurement_and_never_one_itself():
    values = pd.Series([5, 9, 7, 1, 2])
    assert censored_median(values, pd.Series([True, True, True, False, False])) == 9
    assert np.isnan(censored_median(values, pd.Series([True, True, False, False, False])))


def test_fits_recover_a_known_law_and_skip_censored_points():
    x = pd.Series([10, 20, 30, 40])
    assert growth_rate(x, (3 * 1.2**x).where(x < 40), "exponential") == pytest.approx(1.2)
    assert growth_rate(x, 3 * x**2.5, "polynomial") == pytest.approx(2.5)
    assert np.isnan(growth_rate(x, pd.Series([0, 0, 1, 2]), "exponential"))
    assert half_point(x, pd.Series([1, 0.75, 0.25, 0])) == 25


def test_a_study_is_run_resumed_and_written(tmp_path):
    counts = "int n; long sat_steps(void) { return 1L << n; }"
    body = "n = 0; for (char *c = formula; *c; c++) n += *c == '('; if (n == 9) for (;;) {}"
    study = {
        "entrants": ["doubling", "liar"],
        "count": 3,
        "limits": {"formula_cpu": 0.1},
        "sweep": {"clauses": [2, 4, 6]},
        "families": {"few": {"family": "1-hidden", "variables": 8}},
        "full": {"count": 1},
    }
    entrants = {"doubling": entrant(body, top=counts), "liar": entrant(answer="0")}
    held = contest.Contest(write_contest(tmp_path, entrants, sections={"studies": {"s": study}}))
    assert list(held.study("s").median_steps) == [4, 16, 64]
    first = held.results(history=True)
    study["sweep"]["clauses"].append(9)
    write_contest(tmp_path, {}, sections={"studies": {"s": study}})
    output = cli(tmp_path, "study", "s").stdout
    assert "steps ~ 2.000^n" in output and output.count("censored") == 3
    assert "left out: liar" in output
    assert len(held.results(history=True)) == len(first) + 4
    table = pd.read_csv(tmp_path / "studies/s.csv")
    assert list(table.censored) == [0, 0, 0, 3] and np.isnan(table.median_seconds[3])
    assert "<svg" in (tmp_path / "studies/s.svg").read_text()
    assert set(held.study("s", full=True).formulas) == {1}


def test_the_legend_about_censoring_needs_something_censored(tmp_path, capsys):
    study = {
        "entrants": ["plain"],
        "count": 6,
        "growth": "none",
        "sweep": {"variables": [6, 7, 8, 1001]},
        "families": {"few": {"family": "1-hidden", "density": 2}},
    }
    write_contest(tmp_path, {"plain": entrant()}, sections={"studies": {"s": study}})
    folder = Folder(tmp_path)
    findings = StoredResults(folder).findings(folder.run_study("s", False, Options(), silent))
    print_findings(make_console(), findings)
    output, table = capsys.readouterr().out, findings.points
    assert "95% interval" in output and "censored" not in output and "~" not in output
    assert "left out: plain, few at variables 1001: the formula has 1001 variables" in output
    assert " ".join(table.columns[:14]) == (
        "entrant family x formulas solved censored solved_share median_steps median_seconds "
        "steps_growth seconds_growth half_solved_at last_solved_at confined"
    )
    assert (table.median_seconds_low <= table.median_seconds).all()
    assert (table.median_seconds <= table.median_seconds_high).all()


def test_the_shipped_studies_need_nothing_installed_and_have_full_sizes():
    studies = load_config(ROOT / "contest.yaml").studies
    known = {*with_study_solvers({}, ROOT), *(path.stem for path in ROOT.glob("entrants/*.c"))}
    assert len(studies) == 10
    for study in studies.values():
        assert set(study.entrants) <= known
        assert study.at_full_size() != study


def has_one_solution(side):
    """Whether the lattice's equations are independent, by elimination modulo 2."""
    basis = {}
    for equation in SpinGlass(side=side).system(None).tolist():
        row = sum(1 << variable for variable in equation)
        while row.bit_length() in basis:
            row ^= basis[row.bit_length()]
        if not row:
            return False
        basis[row.bit_length()] = row
    return True


def test_the_shipped_spin_glasses_have_one_solution():
    studies = load_config(ROOT / "contest.yaml").studies.values()
    points = [p for study in studies for p in (*study.points(), *study.at_full_size().points())]
    sides = {point.value for point in points if point.family.name == "spin-glass"}
    assert 16 in sides and all(map(has_one_solution, sides))
    assert not any(map(has_one_solution, (7, 12, 14)))
