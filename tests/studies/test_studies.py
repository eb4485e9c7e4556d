import numpy as np
import pandas as pd
import pytest

import contest
from contest.config.loader import load_config
from contest.studies.statistics import censored_median, growth_rate, half_point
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


def test_the_shipped_studies_name_bundled_entrants_and_have_full_sizes():
    studies = load_config(ROOT / "contest.yaml").studies
    assert len(studies) == 7
    for study in studies.values():
        assert all((ROOT / f"entrants/{name}.c").exists() for name in study.entrants)
        assert study.at_full_size() != study
