"""The rules of a contest, through the Python API."""

import json
import logging
import sqlite3
from contextlib import closing

import pandas as pd
import pytest

import contest
from tests.support import FORMULAS, GROUPS, MODEL, by_entrant, entrant, write_contest

BIGGER = {"k3": GROUPS["k3"] | {"clauses": 60}}
IS_HARD = "strlen(formula) > 480"
PLANTED = {"g": {"family": "1-hidden", "count": 4, "variables": 8, "clauses": 30}}


def test_the_rule_of_1992(tmp_path):
    top = "#include <string.h>"
    entrants = {
        "quick": entrant(),
        "slower": entrant("burn(0.02);"),
        "easy_only": entrant(f"if ({IS_HARD}) for (;;) {{}}", top=top),
        "wrong_on_hard": entrant(top=top, answer=f"solve(formula) != ({IS_HARD})"),
        "broken": "not C",
    }
    sets = {"easy": {"groups": GROUPS}, "hard": {"groups": BIGGER}}
    held = contest.Contest(write_contest(tmp_path, entrants, sets=sets))
    overall = held.run(time_limit=0.3)
    assert list(overall.entrant) == list(entrants)
    assert list(overall["rank"].fillna(0)) == [1, 2, 3, 0, 0]
    assert list(overall.status[3:]) == ["disqualified", "compile-error"]
    assert (tmp_path / overall.formula_path[3]).read_text().startswith("(")
    assert pd.isna(by_entrant(held.leaderboard("easy"))["rank"]["wrong_on_hard"])
    groups = held.leaderboard("easy", by_group=True).query("entrant == 'slower'")
    assert list(groups.group) == ["k2", "k3"]
    assert groups.cpu_seconds.sum() == pytest.approx(overall.easy_seconds[1])
    assert set(held.results("easy", "quick").expected) == {"sat", "unsat"}


def test_a_wrong_answer_keeps_what_was_printed(tmp_path):
    held = contest.Contest(write_contest(tmp_path, {"a": entrant('puts("hm");', answer="1")}))
    held.run()
    *earlier, last = held.results().itertuples()
    assert last.verdict == "wrong" and last.output == "hm\n" * (len(earlier) + 1)
    assert not any(row.output for row in earlier)


def test_only_what_changed_is_run_again(tmp_path, caplog):
    caplog.set_level(logging.INFO, "contest")
    sets = {"easy": {"groups": GROUPS}, "hard": {"groups": BIGGER}}
    held = contest.Contest(write_contest(tmp_path, {"a": entrant(), "b": entrant()}, sets=sets))
    held.run()

    def rerun(entrants=None, **changes):
        before = set(held.results(history=True).run)
        write_contest(tmp_path, entrants or {}, sets=sets, **changes)
        caplog.clear()
        held.run()
        rows = held.results()
        assert not rows.duplicated(["set", "group", "formula", "entrant"]).any()
        new = rows[~rows.run.isin(before)]
        return set(zip(new.set, new.entrant, strict=True))

    assert rerun() == set()
    assert rerun({"late": entrant()}) == {("easy", "late"), ("hard", "late")}
    assert rerun({"a": entrant("/* edited */")}) == {("easy", "a"), ("hard", "a")}
    assert "the source changed; rerunning a" in caplog.text
    (tmp_path / "entrants/late.c").unlink()
    assert "late" not in set(held.leaderboard().entrant)
    sets["hard"]["limits"] = {"memory": "1 GiB"}
    assert rerun() == {("hard", "a"), ("hard", "b")}
    assert "the limits changed" in caplog.text
    sets["easy"]["seed"] = 5
    assert rerun() == {("easy", "a"), ("easy", "b")}
    assert "the formulas changed" in caplog.text
    assert len(rerun(sections={"compiler": {"flags": "-O1"}})) == 4
    assert "the compiler flags changed" in caplog.text
    assert rerun() == set()  # back to conditions that are stored
    history = held.results(history=True)
    assert "late" in set(history.entrant) and history.current.sum() == len(held.results())


def test_results_of_different_conditions_never_share_a_board(tmp_path, caplog):
    held = contest.Contest(write_contest(tmp_path, {"a": entrant(), "b": entrant()}))
    held.run()
    assert list(held.run(entrants="b", time_limit=5).status) == ["finished", "pending"]
    assert set(held.results().entrant) == {"b"}
    write_contest(tmp_path, {}, seed=3)
    held.leaderboard()
    assert "changed since these results" in caplog.text


def test_fresh_keeps_the_old_results_and_repeats_add_up(tmp_path):
    held = contest.Contest(write_contest(tmp_path, {"a": entrant()}))
    held.run()
    held.run(fresh=True)
    assert (len(held.results()), len(held.results(history=True))) == (FORMULAS, 2 * FORMULAS)
    row = held.run(repeat=3).iloc[0]
    totals = held.results().groupby("repeat").cpu_seconds.sum()
    assert list(totals.index) == [1, 2, 3]
    assert (row.repeats, row.solved) == (3, FORMULAS)
    assert row.cpu_seconds == pytest.approx(totals.median())


def test_one_solver_under_two_names_is_too_close_to_call(tmp_path):
    twin = entrant("burn(0.01);")
    entrants = {"a": twin, "b": twin, "slow": entrant("burn(0.05);")}
    board = contest.Contest(write_contest(tmp_path, entrants)).run(repeat=3)
    assert list(board.too_close_to.notna()) == [False, True, False]


def test_par2_goes_on_and_demands_a_model(tmp_path):
    gives_up = MODEL + "int sat_gave_up(void) { return 1; }"
    entrants = {
        "honest": entrant(top=MODEL),
        "stalls": entrant("if (calls == 2) for (;;) {}", top=MODEL),
        "gives_up": entrant(top=gives_up, answer="calls > 3 && solve(formula)"),
        "bluffs": entrant(answer="1"),
        "denies": entrant(answer="0"),
    }
    settings = {"scoring": "par2", "require_model": True, "limits": {"formula_cpu": 0.2}}
    held = contest.Contest(write_contest(tmp_path, entrants, groups=PLANTED, **settings))
    board = held.run()
    assert list(board.entrant) == list(entrants)
    assert list(board.solved) == [4, 2, 1, 0, 0]
    assert list(board.score[:4]) == pytest.approx([0, 0.8, 1.2, 1.6], abs=0.1)
    assert board.status[4] == "disqualified"
    assert list(held.results(entrants="stalls").verdict) == ["correct", "timeout"] * 2
    assert list(held.results(entrants="gives_up").verdict) == ["unknown"] * 3 + ["correct"]


def test_who_takes_part(tmp_path):
    entrants = {"complete": entrant(), "local": entrant(top="int sat_gave_up() { return 1; }")}
    sets = {"easy": {"groups": GROUPS}, "named": {"groups": GROUPS, "field": ["local"]}}
    held = contest.Contest(write_contest(tmp_path, entrants, sets=sets))
    assert list(held.run().entrant) == ["complete"]
    named = held.run("named")
    assert (list(named.entrant), named.verdict[0]) == (["local"], "unknown")


def test_large_formulas_go_only_to_entrants_that_allow_them(tmp_path):
    (tmp_path / "large.txt").write_text("(1500)")
    entrants = {
        "small": entrant("abort();"),
        "large": entrant(top="int sat_max_variables(void) { return 1500; }", answer="1"),
    }
    groups = {"g": {"files": "large.txt"}}
    held = contest.Contest(write_contest(tmp_path, entrants, groups=groups, scoring="par2"))
    held.run()
    assert dict(by_entrant(held.results()).verdict) == {"large": "correct", "small": "unknown"}


def test_without_a_key_claims_are_unconfirmed_until_a_model_settles_them(tmp_path):
    claims = {"yes": entrant(), "no": entrant(answer="0")}
    held = contest.Contest(
        write_contest(tmp_path, claims, groups={"k3": GROUPS["k3"]}, limits={"key_cpu": 0})
    )
    assert list(held.run().unconfirmed) == [4, 4]
    write_contest(
        tmp_path, {"prover": entrant(top=MODEL)}, groups={"k3": GROUPS["k3"]}, limits={"key_cpu": 0}
    )
    board = by_entrant(held.run())
    assert board.status["no"] == "disqualified"
    assert 0 < board.unconfirmed["yes"] == board.unconfirmed["prover"] < 4
    write_contest(tmp_path, {}, groups={"k3": GROUPS["k3"]})
    assert by_entrant(held.run()).unconfirmed["yes"] == 0


def test_a_checked_model_beats_the_key_loudly(tmp_path, caplog):
    entrants = {"a_honest": entrant(), "b_prover": entrant(top=MODEL)}
    held = contest.Contest(write_contest(tmp_path, entrants))
    held.generate("easy")
    path = tmp_path / "formulas/easy/manifest.json"
    manifest = json.loads(path.read_text())
    next(f for f in manifest["formulas"] if f["key"]["answer"] == "sat")["key"] = {
        "answer": "unsat"
    }
    path.write_text(json.dumps(manifest))
    assert held.run(entrants="a_honest").status[0] == "disqualified"
    assert list(held.run(jobs=1).solved) == [FORMULAS, FORMULAS]
    caplog.clear()
    held.leaderboard()
    assert "THE ANSWER KEY IS WRONG" in caplog.text


def test_a_damaged_or_newer_store_is_left_alone(tmp_path):
    held = contest.Contest(write_contest(tmp_path, {"a": entrant()}))
    held.run()
    path = tmp_path / "results.sqlite"
    with closing(sqlite3.connect(path)) as store:
        store.execute("PRAGMA user_version = 99")
    with pytest.raises(contest.InputError, match="version 99"):
        held.run()
    path.write_text("not a database " * 100)
    with pytest.raises(contest.InputError, match=r"results\.sqlite"):
        held.run()
    assert path.read_text().startswith("not a database")
