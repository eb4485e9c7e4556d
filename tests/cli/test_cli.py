import csv
import io
import json
import os
import pty
import re
import subprocess
import sys

import pytest

from contest.api.folder import Folder
from tests.support import FORMULAS, GROUPS, MODEL, cli, command, entrant, write_contest

HOSTILE = ["<script>", "[red]x", "=1+1", "a|b*", "\x1b[31mred", "x'); DROP TABLE runs;--"]

pytestmark = pytest.mark.xdist_group("cli")


@pytest.fixture(scope="module")
def held(tmp_path_factory):
    noisy = entrant('puts("\\033]0;title\\a=cmd()"); if (calls == 2) abort();')
    entrants = dict.fromkeys(HOSTILE, entrant()) | {"noisy": noisy, "bad": "#error \x1b[2J [/b]"}
    folder = write_contest(tmp_path_factory.mktemp("held"), entrants)
    return folder, cli(folder, "run")


def test_run_prints_data_on_stdout_and_progress_on_stderr(held):
    _, done = held
    assert "easy by group" in done.stdout and "formulas/easy/k2/02.txt" in done.stdout
    assert "noisy on easy: crash on k2/02" in done.stderr
    assert "\x1b" not in done.stdout + done.stderr
    assert all(name in done.stdout for name in HOSTILE[:4])


def test_the_json_contract(held):
    board = json.loads(cli(held[0], "leaderboard", "--format", "json").stdout)
    assert {row["entrant"] for row in board} == {*HOSTILE, "noisy", "bad"}
    assert [row["rank"] for row in board] == [1, 2, 3, 4, 5, 6, None, None]
    assert (board[0]["status"], board[0]["solved"]) == ("finished", FORMULAS)
    rows = json.loads(cli(held[0], "results", "--entrant", "=1+1", "--format", "json").stdout)
    contract = ["set", "group", "formula", "entrant", "verdict", "answer", "expected"]
    assert list(rows[0])[:9] == [*contract, "cpu_seconds", "steps"]
    total = next(row["cpu_seconds"] for row in board if row["entrant"] == "=1+1")
    assert sum(row["cpu_seconds"] for row in rows) == pytest.approx(total)


@pytest.mark.parametrize("arguments", [["results"], ["leaderboard"], ["leaderboard", "--by-group"]])
def test_csv_cells_stay_text(held, arguments):
    output = cli(held[0], *arguments, "--format", "csv").stdout
    cells = [cell for row in csv.reader(io.StringIO(output)) for cell in row]
    assert "'=1+1" in cells and "\x1b" not in output
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]


def test_markdown_cells_stay_text(held):
    output = cli(held[0], "leaderboard", "--format", "markdown").stdout
    assert "&lt;script&gt;" in output and r"\[red\]x" in output and r"a\|b\*" in output
    assert len({line.replace(r"\|", "").count("|") for line in output.splitlines()}) == 1


def in_terminal(folder, *arguments, **environment):
    ours, theirs = pty.openpty()
    settings = os.environ | {"TERM": "xterm-256color", "COLUMNS": "80"}
    settings.pop("NO_COLOR", None)
    with subprocess.Popen(
        command(*arguments), cwd=folder, stdout=theirs, stderr=theirs, env=settings | environment
    ):
        os.close(theirs)
        output = b""
        try:
            while chunk := os.read(ours, 4096):
                output += chunk
        except OSError:  # how a terminal says that it is closed
            os.close(ours)
    return output.decode()


def test_colour_only_on_a_terminal_that_wants_it(held):
    coloured = in_terminal(held[0], "leaderboard")
    assert re.search(r"\x1b\[3[23]m", coloured)
    assert "\x1b[2J" not in coloured and "\x1b[31mred" not in coloured
    plain = in_terminal(held[0], "leaderboard", NO_COLOR="1")
    assert "\x1b" not in plain
    assert max(len(line) for line in plain.splitlines() if "/8" in line) <= 80


def test_a_message_breaks_between_words_and_never_in_a_command(tmp_path):
    lines = in_terminal(tmp_path, "leaderboard", COLUMNS="30").splitlines()
    assert "`contest init DIR`" in lines[-1]
    assert max(len(line) for line in lines if " " in line) <= 30


def test_init_can_leave_the_field_to_a_class(tmp_path):
    cli(tmp_path, "init", ".", "--no-entrants")
    assert "no entrants" in cli(tmp_path, "run", expect=2).stderr
    (tmp_path / "starter.c").rename(tmp_path / "entrants/mine.c")
    assert [*Folder(tmp_path).entrants] == ["mine"]


def test_config_names_the_folder_from_anywhere(held, tmp_path):
    path = held[0] / "contest.yaml"
    assert "noisy" in cli(tmp_path, "leaderboard", "--config", path).stdout
    assert "noisy" in cli(tmp_path, "--config", held[0], "leaderboard").stdout
    assert "contest init" in cli(tmp_path, "leaderboard", expect=2).stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("run --set eazy", "did you mean 'easy'"),
        ("run --entrant noisey", "did you mean 'noisy'"),
        ("run --time-limit 0", "positive"),
        ("run --time-limit nan", "positive"),
        ("run --jobs 0", "--jobs"),
        ("results --entrant nobody", "no entrant 'nobody'"),
        ("study nothing", "no study 'nothing'"),
        ("draw uniform variables=2 clauses=1", "distinct variables"),
        ("convert missing.cnf out.txt", "missing.cnf"),
        ("init .", "exists already"),
    ],
)
def test_a_bad_call_exits_with_2(held, arguments, words):
    done = cli(held[0], *arguments.split(), expect=2)
    assert words in done.stderr and not done.stdout


def test_a_new_folder_has_empty_boards_and_keeps_what_was_there(tmp_path):
    (tmp_path / "entrants").mkdir()
    (tmp_path / "entrants/boehm.c").write_text("mine")
    cli(tmp_path, "init", ".")
    assert (tmp_path / "entrants/boehm.c").read_text() == "mine"
    assert (tmp_path / "starter.c").exists() and not (tmp_path / "entrants/starter.c").exists()
    for arguments in (["leaderboard"], ["leaderboard", "--by-group"], ["results"]):
        assert json.loads(cli(tmp_path, *arguments, "--format", "json").stdout) == []
    assert "19,255" in cli(tmp_path, "leaderboard", "--compare", "1992").stdout


def test_draw_convert_and_solve(tmp_path):
    assert "regular-xorsat" in cli(tmp_path, "families").stdout
    cli(tmp_path, "draw", "regular-xorsat", "variables=8", "unique=true", "--output", "f.cnf")
    cli(tmp_path, "convert", "f.cnf", "f.txt")
    (tmp_path / "mine.c").write_text(entrant(top=MODEL))
    solved = cli(tmp_path, "solve", "--entrant", "mine.c", "f.txt", expect=10).stdout.splitlines()
    assert solved[1] == "s SATISFIABLE" and solved[2].endswith(" 0")
    assert solved[2] in cli(tmp_path, "solve", "--entrant", "boehm", "f.cnf", expect=10).stdout
    (tmp_path / "no.txt").write_text("(1)(-1)")
    assert (
        "s UNSATISFIABLE"
        in cli(tmp_path, "solve", "--entrant", "boehm", "no.txt", expect=20).stdout
    )
    assert "s UNKNOWN" in cli(tmp_path, "solve", "--entrant", "unitclause", "no.txt").stdout


def test_help_imports_nothing_heavy():
    words = [sys.executable, "-X", "importtime", "-m", "contest", "--help"]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported and not imported & {"pandas", "numpy", "pydantic", "dask"}


def test_help_shows_no_python_types(tmp_path):
    names = re.findall(r"(?m)^  ([a-z]+)  ", cli(tmp_path, "--help").stdout)
    assert {"run", "check", "draw"} < set(names)
    for name in names:
        shown = cli(tmp_path, name, "--help").stdout
        assert "--help" in shown and not re.search(r"<\w|x>=|\{[A-Z]", shown), shown
    assert "at least 1" in cli(tmp_path, "generate", "--jobs", 0, expect=2).stderr


def test_those_that_sit_out_get_one_line(tmp_path):
    walkers = dict.fromkeys("ab", entrant(top="int sat_gave_up(void) { return 1; }"))
    sets = {name: {"groups": GROUPS} for name in ("easy", "hard")}
    write_contest(tmp_path, walkers | {"c": entrant()}, sets=sets)
    for _ in range(2):
        said = [line for line in cli(tmp_path, "run").stderr.splitlines() if " out" in line]
        assert said == ["incomplete solvers sit out easy and hard: a and b"]
