"""What users stored, and what they wrote programs against, keeps working."""

import json
import shutil
import sqlite3
from contextlib import closing
from itertools import product
from pathlib import Path

import pytest

import contest
from contest.server.records import Records
from tests.support import by_entrant, entrant, write_contest


def stored_folder(version, tmp_path):
    folder = shutil.copytree(Path(__file__).with_name(f"version-{version}"), tmp_path / "old")
    for dump in folder.rglob("*.sql"):
        with closing(sqlite3.connect(dump.with_suffix(".sqlite"))) as database:
            database.executescript(dump.read_text())
    return folder


def assert_the_manifests_stay(folder):
    for manifest in folder.glob("formulas/*/manifest.json"):
        before = manifest.read_bytes()
        contest.Contest(folder).generate(manifest.parent.name)
        assert manifest.read_bytes() == before


def test_a_folder_of_version_1_opens_whole(tmp_path, caplog):
    folder = stored_folder(1, tmp_path)
    held = contest.Contest(folder)
    assert dict(by_entrant(held.leaderboard()).status) == {"yes": "finished", "no": "disqualified"}
    assert list(held.leaderboard("planted").score) == [240]
    assert list(held.results().verdict) == ["wrong", "correct", "correct", "unknown", "unknown"]
    assert not caplog.text
    assert_the_manifests_stay(folder)


def test_a_folder_of_version_2_opens_whole(tmp_path, caplog):
    folder = stored_folder(2, tmp_path)
    held = contest.Contest(folder)
    assert list(held.results().verdict) == ["wrong", "correct", "correct", "correct", "wrong"]
    assert by_entrant(held.results("certified")).proof["no"] == "valid"
    assert held.results(decoys=True).decoy.sum() >= 1
    assert not caplog.text
    assert_the_manifests_stay(folder)
    with closing(Records(folder)) as records:
        assert records.author_with("0" * 40).entry == 1
        assert [records.content(each) for each in records.waiting()] == [b"int sat("]


@pytest.mark.parametrize("version", [1, 2])
def test_an_upgrade_alone_reruns_nothing(version, tmp_path):
    """As on the machine that stored it, for another compiler or processor does rerun."""
    folder = stored_folder(version, tmp_path)
    here = contest.Contest(write_contest(tmp_path / "here", {"any": entrant()}))
    here.run()
    machine = here.results().iloc[0]
    with closing(sqlite3.connect(folder / "results.sqlite")) as store, store:
        there = json.loads(store.execute("SELECT conditions FROM runs").fetchone()[0])
        for table, key in product(("boards", "runs"), ("compiler", "cpu")):
            statement = f"UPDATE {table} SET conditions = replace(conditions, ?, ?)"
            store.execute(statement, [there[key], machine[key]])
    held = contest.Contest(folder)
    before = held.results(history=True)
    held.run(list(before["set"].unique()))
    assert list(held.results(history=True).cpu_seconds) == list(before.cpu_seconds)


def test_the_public_names_stay():
    released = {"Contest", "ContestError", "Formula", "InputError", "RunnerError", "Solver"}
    released |= {"draw", "init", "load", "read_formula", "write_formula", "verify", "Verification"}
    assert released <= set(contest.__all__)
    assert all(callable(getattr(contest, name)) for name in contest.__all__)
