import numpy as np
import pandas as pd
import pytest

from contest.ranking import rules
from contest.ranking.published import compare, published_times

NO_FAILURES = pd.DataFrame(columns=["entrant", "status", "verdict", "reason", "formula_path"])


def board(times, failures=None, formulas=280):
    """`times` maps each entrant to the totals of its repeats; `failures`, to a status."""
    rows = [
        (name, repeat, "all", formulas, formulas, 0, seconds, seconds)
        for name, totals in times.items()
        for repeat, seconds in enumerate(np.atleast_1d(totals))
    ]
    columns = ["entrant", "repeat", "group", "attempted", "solved", "unconfirmed"]
    tallies = pd.DataFrame(rows, columns=[*columns, "cpu_seconds", "solved_seconds"])
    failed = [(name, status, "x", "why", None) for name, status in (failures or {}).items()]
    return rules.rank_set(
        list(dict.fromkeys([*times, *(failures or {})])),
        rules.totals(tallies, formulas, None),
        pd.DataFrame(failed, columns=NO_FAILURES.columns),
        formulas,
    )


def test_the_reports_times_give_the_reports_top_ten():
    times = published_times().set_index("participant")
    aborted = dict.fromkeys(times.index[times.hard.isna()], "aborted")
    hard, easy = board(dict(times.hard.dropna()), aborted), board(dict(times.easy))
    overall = rules.rank_overall(hard, easy)
    assert list(overall.entrant) == [
        "Böhm",
        "Stamm",
        "Eisele",
        "Dörre",
        "Pretolani",
        "Purdom",
        "Durdanovic",
        "Dunker/Bauerfeind",
        "Burghardt",
        "Lippold",
    ]
    assert list(overall["rank"]) == list(range(1, 11))
    assert list(easy.entrant[4:6]) == ["Durdanovic", "Pretolani"]
    assert overall.ratio[1] == pytest.approx(23667 / 19255)
    assert list(overall.reason[5:7]) == ["", "why"]


def test_a_disqualification_on_either_set_unranks():
    hard = board({"a": 1, "b": 2, "c": 3}, {"b": "disqualified"})
    easy = board({"a": 1, "b": 2, "c": 3}, {"a": "disqualified", "d": "aborted"})
    overall = rules.rank_overall(hard, easy).set_index("entrant")
    assert dict(overall["rank"].dropna()) == {"c": 1}
    assert list(overall.status) == ["finished", "aborted", "disqualified", "disqualified"]


def test_repeats_rank_by_their_median():
    table = board({"spiky": [1.0, 50.0, 1.2], "steady": [2.0, 2.0, 2.0]})
    assert list(table.entrant) == ["spiky", "steady"]
    assert list(table.cpu_seconds) == [1.2, 2.0]


def test_equal_scores_share_a_rank():
    assert list(board({"a": 1, "b": 1, "c": 5})["rank"]) == [1, 1, 3]


def test_noise_is_at_least_the_range_of_the_repeats():
    table = board({"wide": [1.0, 1.0, 1.6], "steady": [1.5, 1.5, 1.5], "once": 1.5})
    noise = table.set_index("entrant").noise
    assert noise["wide"] == pytest.approx(0.6)
    assert 0 < noise["steady"] < noise["once"] < 0.2


def test_the_comparison_with_1992():
    ours = board({"bitwise": 0.1, "stamm": 1, "boehm": 2, "eisele": 3, "purdom": 8})
    table = compare(published_times(), ours, "hard").set_index("entrant")
    assert len(table) == 6 and pd.isna(table.cpu_seconds["doerre"])
    assert table.ratio["purdom"] == 8
    assert table.published_ratio["purdom"] == pytest.approx(120961 / 19255)
    assert table.rank_correlation.iloc[0] == pytest.approx(0.8)  # one swap among four
