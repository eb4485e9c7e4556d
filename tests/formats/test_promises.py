"""What users stored, and what they wrote programs against, keeps working."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import contest
from tests.support import by_entrant


def test_a_folder_of_version_1_opens_whole(tmp_path, caplog):
    folder = shutil.copytree(Path(__file__).with_name("version-1"), tmp_path / "old")
    with closing(sqlite3.connect(folder / "results.sqlite")) as store:
        store.executescript((folder / "results.sql").read_text())
    held = contest.Contest(folder)
    assert dict(by_entrant(held.leaderboard()).status) == {"yes": "finished", "no": "disqualified"}
    assert list(held.leaderboard("planted").score) == [240]
    assert list(held.results().verdict) == ["wrong", "correct", "correct", "unknown", "unknown"]
    assert not caplog.text
    for name in ("easy", "planted"):
        manifest = folder / f"formulas/{name}/manifest.json"
        before = manifest.read_bytes()
        held.generate(name)
        assert manifest.read_bytes() == before


def test_the_public_names_stay():
    released = {"Contest", "ContestError", "Formula", "InputError", "RunnerError", "Solver"}
    released |= {"draw", "init", "load", "read_formula", "write_formula"}
    assert released <= set(contest.__all__)
    assert all(callable(getattr(contest, name)) for name in contest.__all__)
