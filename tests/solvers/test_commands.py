"""Existing solvers as entrants."""

import logging
import platform
import re
import shutil
import subprocess
import sys

import psutil
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import contest
from contest.field.inputs import mentioned_paths
from contest.sandbox.endings import Ending
from contest.solvers.protocol import Statement
from tests.support import FORMULAS, by_entrant, cli, write_contest

DEBIAN = {
    "cadical": "cadical {cnf}",
    "minisat": "minisat {cnf} {result}",
    "picosat": "picosat",
    "cryptominisat5": "cryptominisat5 --verb 0 {cnf}",
}


def with_scripts(folder, scripts, **easy):
    folder.mkdir(exist_ok=True)
    for name, text in scripts.items():
        (folder / f"{name}.sh").write_text(f"#!/bin/sh\n{text}\n")
        (folder / f"{name}.sh").chmod(0o755)
    (folder / "one.txt").write_text("(1,2)(-1)(3,-3)")
    entrants = {name: {"command": f"./{name}.sh {{cnf}}"} for name in scripts}
    groups = {"g": {"files": "one.txt"}}
    return contest.Contest(
        write_contest(folder, {}, sections={"entrants": entrants}, groups=groups, **easy)
    )


@pytest.mark.parametrize("name", DEBIAN)
def test_debian_solvers(tmp_path, name):
    if not shutil.which(name):
        pytest.skip(f"{name} is not installed")
    sections = {"entrants": {name: {"command": DEBIAN[name]}}}
    held = contest.Contest(write_contest(tmp_path, {}, sections=sections, require_model=True))
    assert held.run().solved[0] == FORMULAS
    rows = held.results()
    assert set(zip(rows.answer, rows.model, strict=True)) == {("sat", "valid"), ("unsat", "none")}


@pytest.mark.parametrize(
    ("output", "status", "ending", "outcome"),
    [
        ("s SATISFIABLE\nv -1 2 0\n", 10, "answered", "sat"),
        ("c s UNSATISFIABLE\r\ns SATISFIABLE\r\nv -1\r\nv 2 0", 0, "answered", "sat"),
        ("solving\n", 20, "answered", "unsat"),
        ("s UNKNOWN\n", 0, "gave-up", "gave up"),
        ("s SATISFIABLE\n", 20, "crashed", "contradictory"),
        ("s SATISFIABLE\ns UNSATISFIABLE\n", 0, "crashed", "contradictory"),
        ("s UNSATISFIABLE\nv 1 0\n", 20, "crashed", "contradictory"),
        ("s SATISFIABLE\nv 1 -1 0\n", 10, "crashed", "both values"),
        ("s SATISFIABLE\nv -1\n", 10, "crashed", "cut short"),
        ("s SATISFIABLE\nv -1 2 3 \n", 10, "answered", "sat"),
        ("s SATISFIABLE\nv -1 2 9 0\n", 10, "answered", "sat"),
        ("c UNKNOWN\n", 0, "gave-up", "gave up"),
        ("s INDETERMINATE\n", 15, "gave-up", "gave up"),
        ("time: 0 s\r\nUNSATISFIABLE\r\n", 0, "answered", "unsat"),
        ("s SATISFIABLE\nv 9 0\n", 10, "crashed", "above"),
        ("s SATISFIABLE\nv x 0\n", 10, "crashed", "no literal"),
        ("s SATISFIABLE\n", 1, "crashed", "exit code 1"),
        ("s SATISFIABLE\n", -11, "crashed", "segmentation"),
        ("", 0, "gave-up", "no answer"),
    ],
)
def test_protocol(output, status, ending, outcome):
    statement = Statement(b"(1,2)(-1)(3,-3)", 3)
    for byte in output.encode():
        statement.feed(bytes([byte]))
    statement.feed(b"")
    reply = statement.reply(status)
    assert reply.ending == ending
    assert outcome == reply.answer or outcome in reply.detail


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.lists(st.sampled_from([b"s ", b"v ", b"\n", b"SAT", b"0", b"-", b"9" * 19, b"1 ", b"\xff"]))
)
def test_any_output_gets_a_reply(chunks):
    statement = Statement(b"(1,2)(-1)(3,-3)", 3)
    for chunk in [*chunks, b""]:
        statement.feed(chunk)
    reply = statement.reply(10)
    assert reply.ending is Ending.CRASHED or reply.answer == "sat"


def test_limits_and_checks_cover_the_whole_tree(tmp_path):
    answer = "echo 's SATISFIABLE'"
    spin = "i=0; while [ $i -lt 100000000 ]; do i=$((i+1)); done"
    marker = f"31.{id(tmp_path)}"
    scripts = {
        "partial": f"{answer}; echo 'v -1 2 0'",
        "false_model": f"{answer}; echo 'v 1 2 0'",
        "spinning_child": f"({spin}) & sleep 20",
        "daemon": f"setsid sleep {marker} & sleep 0.1; {answer}",
        "asleep": "sleep 20",
        "kills_itself": "kill -9 $$",
    }
    limits = {"formula_cpu": 0.4, "formula_wall": 3}
    held = with_scripts(tmp_path, scripts, limits=limits)
    held.run()
    rows = by_entrant(held.results())
    assert (
        rows.ending["spinning_child"] == "cpu-limit" and rows.cpu_seconds["spinning_child"] > 0.39
    )
    assert (rows.ending["asleep"], rows.ending["kills_itself"]) == ("wall-limit", "crashed")
    verdicts = {
        "partial": "correct",
        "false_model": "wrong",
        "daemon": "correct",
    }
    assert dict(rows.verdict[list(verdicts)]) == verdicts
    assert not [p for p in psutil.process_iter(["cmdline"]) if marker in (p.info["cmdline"] or [])]


def test_the_memory_of_the_whole_tree_counts(tmp_path):
    hog = f"{sys.executable} -c 'import time; x = b\"x\" * 2**26; time.sleep(20)'"
    held = with_scripts(tmp_path, {"hungry": f"{hog} & {hog}"}, limits={"memory": "100 MiB"})
    assert held.run().verdict[0] == "memory"


def test_a_command_sees_no_answers_and_writes_only_its_scratch_folder(tmp_path):
    def tries(action):
        return f"{action} >/dev/null 2>&1 && exit 20; exit 10"  # success shows as a wrong answer

    scripts = {
        "manifest": tries(f"cat {tmp_path}/formulas/easy/manifest.json"),
        "writes": tries(f"touch {tmp_path}/made"),
        "scratch": tries("touch mine"),
    }
    held = with_scripts(tmp_path, scripts)
    held.run()
    answers = by_entrant(held.results()).answer
    assert dict(answers) == {"manifest": "sat", "writes": "sat", "scratch": "unsat"}
    held.run(unconfined=True)
    assert set(held.results().answer) == {"unsat"}


def test_no_shell_is_involved(tmp_path):
    sections = {"entrants": {"echo": {"command": "echo s $(echo SATISFIABLE) ; {cnf}"}}}
    held = contest.Contest(write_contest(tmp_path, {}, sections=sections))
    assert "$(echo SATISFIABLE) ;" in held.run().reason[0]


def test_an_edited_script_is_a_new_entry(tmp_path):
    assert with_scripts(tmp_path, {"s": "exit 20"}).run().status[0] == "disqualified"
    assert with_scripts(tmp_path, {"s": "exit 10"}).run().status[0] == "finished"


def test_a_missing_program_is_the_organisers_mistake(tmp_path):
    write_contest(tmp_path, {}, sections={"entrants": {"x": {"command": "no-such-solver {cnf}"}}})
    assert "no executable 'no-such-solver'" in cli(tmp_path, "run", expect=2).stderr


def with_commands(folder, commands, **easy):
    entrants = {n: c if isinstance(c, dict) else {"command": c} for n, c in commands.items()}
    return contest.Contest(write_contest(folder, {}, sections={"entrants": entrants}, **easy))


def needs(*programs):
    return pytest.mark.skipif(not all(map(shutil.which, programs)), reason=f"needs {programs}")


@needs("cadical", "cryptominisat5", "minisat", "picosat")
def test_real_solvers_that_give_up_read_standard_input_and_count_decisions(tmp_path):
    commands = {
        "cadical": "cadical -q -c 0 {cnf}",
        "cms": "cryptominisat5 --maxconfl 0 {cnf}",
        "piped": {"command": "picosat -v", "stdin": True},
        "minisat": "minisat {cnf} {result}",
    }
    groups = {"g": {"family": "uniform", "count": 1, "variables": 120, "density": 4.5}}
    held = with_commands(tmp_path, commands, groups=groups)
    board = by_entrant(held.run())
    assert list(board.verdict[["cadical", "cms"]]) == ["unknown"] * 2
    assert set(board.status[["piped", "minisat"]]) == {"finished"}
    assert (by_entrant(held.results()).steps[["piped", "minisat"]] > 10).all()


def test_bare_literals_in_the_result_file_are_checked(tmp_path):
    (tmp_path / "one.txt").write_text("(1,2)(-1)")
    script = """sh -c 'echo {} > "$1"; echo s SATISFIABLE; exit 10' {{cnf}} {{result}}"""
    commands = {"true": script.format("-1 2 0"), "false": script.format("1 2 0")}
    held = with_commands(tmp_path, commands, groups={"g": {"files": "one.txt"}})
    held.run()
    assert dict(by_entrant(held.results()).model) == {"true": "valid", "false": "invalid"}


# With no libc, so that it builds wherever gcc does. It exits with 10 only if it gets no socket.
I386 = """
void _start(void) {
  int socket;
  __asm__ volatile("int $0x80" : "=a"(socket) : "a"(359), "b"(2), "c"(1), "d"(0));
  __asm__ volatile("int $0x80" : : "a"(1), "b"(socket < 0 ? 10 : 20));
}
"""


@pytest.mark.skipif(platform.machine() != "x86_64", reason="needs x86-64")
def test_a_32_bit_program_runs_confined(tmp_path):
    flags = ["-m32", "-nostdlib", "-static", "-fno-pic", "-xc", "-", "-o", tmp_path / "old"]
    subprocess.run(["cc", *flags], input=I386.encode(), check=True)
    held = with_scripts(tmp_path, {"wrapped": f"exec {tmp_path}/old"})
    if subprocess.run(["sh", tmp_path / "wrapped.sh"]).returncode != 20:
        pytest.skip("this kernel runs no 32-bit programs")
    assert held.run().solved[0] == 1


def test_commands_get_the_stack_limit(tmp_path):
    held = with_scripts(tmp_path, {"s": "ulimit -s; exit 10"}, limits={"stack": "100 MiB"})
    held.run()
    assert held.results().output[0] == "102400\n"


JAVA = """
public class S {
  public static void main(String[] words) throws Exception {
    java.io.File.createTempFile("solver", null).deleteOnExit();
    System.exit(Helper.ANSWER());
  }
}
class Helper { static int ANSWER() { return 10; } }
"""
POOL = "import multiprocessing\nwith multiprocessing.Pool(2) as p: exit(sum(p.map(abs, [4, -6])))"


@needs("javac")
def test_java_and_python_as_people_wrap_them(tmp_path):
    (tmp_path / "S.java").write_text(JAVA)
    subprocess.run(["javac", "-d", "solvers/classes", "S.java"], cwd=tmp_path, check=True)
    (tmp_path / "package").mkdir()
    (tmp_path / "package/__main__.py").write_text(POOL)
    (tmp_path / "one.txt").write_text("(1)")
    commands = {
        "java": "java -cp lib/*:solvers/classes S",
        "python": f"{sys.executable} -m package",
    }
    held = with_commands(tmp_path, commands, groups={"g": {"files": "one.txt"}})
    assert list(held.run().solved) == [1, 1], held.results().output.tolist()


def test_a_program_beside_the_script_is_part_of_the_entry(tmp_path, caplog):
    caplog.set_level(logging.INFO, "contest")
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/solver").write_text("exit 20")
    held = with_scripts(tmp_path, {"run": 'exec sh "$(dirname "$0")/bin/solver"'})
    assert held.run().status[0] == "disqualified"
    (tmp_path / "bin/solver").write_text("exit 10")
    assert held.leaderboard().status[0] == "pending"
    assert held.run().status[0] == "finished" and "bin/solver changed" in caplog.text
    (tmp_path / "bin/another").write_text("")
    held.report(tmp_path / "report.html")
    assert held.leaderboard().status[0] == "finished"


def test_those_that_cannot_start_are_explained_and_the_others_run(tmp_path):
    scripts = {"fine": "#!/bin/sh\nexit 10", "dos": "#!/bin/sh\r\n", "bare": "exit 10", "shy": ""}
    for name, text in scripts.items():
        (tmp_path / name).write_bytes(text.encode())
        (tmp_path / name).chmod(0o644 if name == "shy" else 0o755)
    (tmp_path / "one.txt").write_text("(1)")
    commands = {name: f"./{name}" for name in scripts} | {"shell": "./fine < {cnf}"}
    held = with_commands(tmp_path, commands, groups={"g": {"files": "one.txt"}})
    done = cli(tmp_path, "run", expect=2)
    assert re.search(r"'shell': .*\n  hint: write `stdin: true`", done.stderr)
    assert re.search(r"'shy': .*\n  hint: .*chmod \+x", done.stderr) and "1/1" in done.stdout
    board = by_entrant(held.leaderboard())
    assert list(board.status) == ["finished"] + ["pending"] * 4 and len(held.results()) == 1
    causes = {
        "dos": "Windows line ends",
        "bare": "#!/bin/sh",
        "shy": "may not be executed",
        "shell": "'<'",
    }
    assert all(cause in board.reason[name] for name, cause in causes.items())


def test_a_board_shows_how_the_unsolved_ended_and_ranks_nobody_for_nothing(tmp_path):
    fails = "echo 'c starting'; echo 'ImportError: no module numpy' >&2; echo bye >&2; exit 1"
    scripts = {"crashes": fails, "gives_up": "echo s UNKNOWN", "solves": "exit 10"}
    held = with_scripts(tmp_path, scripts, scoring="par2")
    board = by_entrant(held.run())
    assert list(board["rank"].fillna(0)) == [1, 0, 0] and board.too_close_to.isna().all()
    assert dict(board.unsolved.dropna()) == {"crashes": "1 crash", "gives_up": "1 unknown"}
    assert board.startup_seconds["solves"] > 0
    page = held.report(tmp_path / "page.html").read_text().partition('id="failures"')[0]
    for shown in (cli(tmp_path, "leaderboard").stdout, page):
        for words in (
            "solved nothing",
            "exit code 1",
            "printed: ImportError: no module numpy",
            "start-up",
        ):
            assert words in shown


def test_only_scripts_lead_on_to_further_inputs(tmp_path):
    files = {"run.sh": "python3 -m helper > notes.log", "helper.py": "open('table.txt')"}
    for name, text in (files | {"notes.log": "other", "table.txt": "", "other.c": ""}).items():
        (tmp_path / name).write_text(text)
    found = {path.name for path in mentioned_paths(["sh", "run.sh"], [], tmp_path)}
    assert found == {*files, "notes.log", "table.txt"}
