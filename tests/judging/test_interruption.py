"""Lose nothing: Ctrl-C, SIGKILL, a full disk and a second run in the same folder."""

import os
import resource
import signal
import sqlite3
import time
from contextlib import closing
from functools import partial

import psutil
import pytest

import contest
from tests.forked import Forked, run_forked
from tests.support import (
    FORMULAS,
    alive,
    cli,
    descendants,
    entrant,
    stored_count,
    wait_until,
    write_contest,
)

STEADY = {"steady": entrant("burn(0.15);")}


def stored(folder):
    return contest.Contest(folder).results()


def assert_whole(folder):
    rows = stored(folder)
    assert len(rows) == len(rows.drop_duplicates(["group", "formula"])) == FORMULAS
    assert set(rows.verdict) == {"correct"}
    with closing(sqlite3.connect(folder / "results.sqlite")) as store:
        assert store.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


BOMB = "#if __INCLUDE_LEVEL__ < 60\n#include __FILE__\n#include __FILE__\n#endif\n"
TOO_HARD = {"g": {"family": "uniform", "count": 2, "variables": 600, "density": 4.3}}
SLEEPER = {"entrants": {"sleeper": {"command": "sh -c 'sleep 30 & sleep 30' {cnf}"}}}
PHASES = {
    "answers": ({"entrants": STEADY, "groups": TOO_HARD}, "-driver"),
    "compiling": ({"entrants": {"bomb": BOMB}}, "cc1"),
    "solving": ({"entrants": {"loop": entrant("for (;;) {}")}}, "-driver"),
    "command": ({"entrants": {}, "sections": SLEEPER}, "30"),
}


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL], ids=["ctrl-c", "kill"])
@pytest.mark.parametrize("phase", PHASES)
def test_stopping_in_any_phase_leaves_no_process_and_no_blame(tmp_path, phase, stop):
    settings, program = PHASES[phase]
    with Forked(write_contest(tmp_path, **settings), "run") as process:
        wait_until(lambda: (tmp_path / "formulas").exists() and descendants(process.pid, program))
        time.sleep(0.3)
        family = descendants(process.pid)
        process.send_signal(stop)
        # Every phase here would go on for at least ten seconds.
        assert process.wait(5) == (130 if stop == signal.SIGINT else -stop)
        assert "Traceback" not in process.stderr
    wait_until(lambda: not alive(family), 5)
    assert stored(tmp_path).empty


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL], ids=["ctrl-c", "kill"])
def test_the_next_run_continues(tmp_path, stop):
    with Forked(write_contest(tmp_path, STEADY), "run") as process:
        wait_until(lambda: stored_count(tmp_path) >= 2)
        process.send_signal(stop)
        process.wait()
    before = stored(tmp_path)
    assert contest.Contest(tmp_path).leaderboard().status[0] == "pending"
    cli(tmp_path, "run")
    assert_whole(tmp_path)
    assert list(stored(tmp_path).cpu_seconds[: len(before)]) == list(before.cpu_seconds)


def test_resuming_gives_no_fresh_budget(tmp_path):
    with Forked(write_contest(tmp_path, STEADY, limits={"total_cpu": 0.75}), "run") as process:
        wait_until(lambda: stored_count(tmp_path) >= 3)
        process.kill()
    row = contest.Contest(tmp_path).run().iloc[0]
    assert row.status == "aborted" and row.solved <= 4


def test_an_entrant_killed_from_outside_is_not_blamed(tmp_path):
    with Forked(write_contest(tmp_path, STEADY), "run") as process:
        wait_until(lambda: stored_count(tmp_path) >= 1)
        descendants(process.pid, "-driver")[0].kill()
        assert process.wait() == 1
        assert "something outside the contest" in process.stderr
    cli(tmp_path, "run")
    assert_whole(tmp_path)


@pytest.mark.parametrize("order", [1, -1], ids=["driver first", "runner first"])
def test_a_suspended_job_costs_the_entrant_nothing(tmp_path, order):
    """As a batch system does it: SIGSTOP to every process, and later SIGCONT."""
    folder = write_contest(tmp_path, STEADY, limits={"formula_wall": 1.2})
    with Forked(folder, "run") as process:
        wait_until(lambda: stored_count(tmp_path) >= 1)
        job = [*descendants(process.pid, "-driver"), psutil.Process(process.pid)][::order]
        for step, pause in ((psutil.Process.suspend, 1.3), (psutil.Process.resume, 0)):
            for each in job:
                step(each)
                time.sleep(0.05)
            time.sleep(pause)
        assert process.wait() == 0
    assert_whole(tmp_path)


def test_a_store_that_cannot_grow_loses_nothing(tmp_path):
    """A limit on file size fails writes as a full disk does, and needs no mount."""
    folder = write_contest(tmp_path, {"steady": entrant("burn(0.1);")})
    cli(folder, "run")
    kept_some = False
    for kib in (33, 56, 64):
        limit = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (kib * 1024,) * 2)
        done = run_forked(folder, ["run", "--fresh"], prepare=limit)
        assert "Traceback" not in done.stderr
        if done.returncode:
            assert done.returncode == 1 and "results.sqlite" in done.stderr
            kept_some |= 0 < len(stored(folder)) < FORMULAS
        contest.Contest(folder).run()
        assert_whole(folder)
    assert kept_some


def test_two_runs_in_one_folder_take_turns(tmp_path):
    write_contest(tmp_path, STEADY)
    with Forked(tmp_path, "run") as first, Forked(tmp_path, "run") as second:
        assert first.wait() == second.wait() == 0
    assert_whole(tmp_path)
    assert len(contest.Contest(tmp_path).results(history=True)) == FORMULAS


def test_an_interrupted_private_draw_goes_on(tmp_path):
    groups = {"g": {"family": "uniform", "count": 24, "variables": 240, "density": 4.26}}
    write_contest(tmp_path, {}, groups=groups)
    checkpoint = tmp_path / "formulas/easy/.unfinished-keys.jsonl"
    with Forked(tmp_path, "generate", "--seed", 77, "--jobs", 1) as process:
        wait_until(lambda: checkpoint.exists() and checkpoint.read_text().count("answer") >= 2)
        os.kill(process.pid, signal.SIGKILL)
    checkpoint.write_text(checkpoint.read_text().replace("bitwise", "before the kill") + '\n["cut')
    cli(tmp_path, "generate")
    manifest = (tmp_path / "formulas/easy/manifest.json").read_text()
    assert '"seed": 77' in manifest and manifest.count("before the kill") >= 2
    assert manifest.count('"answer"') == 24 and not checkpoint.exists()
