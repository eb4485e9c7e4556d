"""The statistics of a real store, whose times are then set by hand."""

import io
import sqlite3
from contextlib import closing

import pytest
from rich.console import Console

import contest
from contest.api.folder import Folder
from contest.api.results import StoredResults
from contest.ranking.standings import Standings
from contest.store.database import Store
from contest.views import boards
from tests.support import entrant, write_contest

EDITS = """
    UPDATE results SET cpu_seconds = (1 + position) * (SELECT
        CASE entrant WHEN 'fast' THEN 1 WHEN 'its_near_twin' THEN 1.05
        WHEN 'slow' THEN 2 ELSE 0 END
        FROM runs WHERE id = run_id);
    -- What must not count: a decoy, and a repeat that was interrupted.
    CREATE TEMP TABLE extra AS SELECT * FROM results
        WHERE position = 0 AND run_id = (SELECT id FROM runs WHERE entrant = 'fast');
    UPDATE extra SET cpu_seconds = 1000, repeat = 1;
    INSERT INTO results SELECT * FROM extra;
    UPDATE extra SET repeat = 0, position = -1;
    INSERT INTO results SELECT * FROM extra;
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    field = dict.fromkeys(["fast", "its_near_twin", "slow"], entrant())
    folder = write_contest(tmp_path_factory.mktemp("held"), field | {"liar": entrant(answer="0")})
    contest.Contest(folder).run()
    with closing(sqlite3.connect(folder / "results.sqlite")) as store:
        store.executescript(EDITS)
    return folder


@pytest.mark.parametrize("sets", [None, "easy"])
def test_only_the_counting_results_of_ranked_entrants_enter(folder, sets):
    board = contest.Contest(folder).leaderboard(sets)
    assert list(board.entrant) == ["fast", "its_near_twin", "slow", "liar"]
    assert (list(board.rank_best[:3]), list(board.rank_worst[:3])) == ([1, 1, 3], [2, 2, 3])
    assert list(board.marginal_contribution[:3]) == pytest.approx([1.05, 1, 1])
    assert list(board.shapley_value[:3]) == pytest.approx([36 * 0.525, 36 * 0.475, 0])
    assert board.loc[3, "rank_best":"shapley_value"].isna().all()


def test_statistics_are_null_unless_asked_for(folder):
    held = Folder(folder)
    with closing(Store(folder / "results.sqlite", create=False)) as store:
        board = Standings(store, held.config.sets, held.entrants).leaderboard("easy")
    assert board["rank"].count() == 3 and board.rank_best.isna().all()


def test_the_terminal_shows_them_in_80_columns(folder):
    console = Console(file=io.StringIO(), width=80)
    with StoredResults(Folder(folder)).standings() as standings:
        board, conditions = standings.leaderboard("easy"), standings.boards["easy"].conditions
    boards.print_leaderboard(console, board, conditions)
    boards.print_contributions(console, board, conditions)
    lines = [" ".join(line.split()) for line in console.file.getvalue().splitlines()]
    assert "1 fast 36.0 1.00x 8/8 could be 1-2" in lines
    assert any(line.startswith("2 its_near_twin 37.8 1.05x 0.8") for line in lines)
    assert any(line.startswith("3 slow 72.0 2.00x 1.6") for line in lines)
    assert "fast 1.050x 18.9" in lines


def test_the_page_shows_them(folder):
    page = contest.Contest(folder).report(folder / "page.html").read_text()
    assert page.count("could be 1\N{EN DASH}2") == 4  # two entrants, overall and on the set
    assert "1.050\N{MULTIPLICATION SIGN}" in page and ">18.9<" in page
