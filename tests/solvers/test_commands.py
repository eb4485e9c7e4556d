"""Existing solvers as entrants."""

import shutil
import sys

import psutil
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import contest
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
        ("s SATISFIABLE\nv 1 2\n", 10, "crashed", "cut short"),
        ("s SATISFIABLE\nv 9 0\n", 10, "crashed", "above"),
        ("s SATISFIABLE\nv x 0\n", 10, "crashed", "no literal"),
        ("s SATISFIABLE\n", 1, "crashed", "exit code 1"),
        ("s SATISFIABLE\n", -11, "crashed", "segmentation"),
        ("", 0, "crashed", "no answer"),
    ],
)
def test_protocol(output, status, ending, outcome):
    statement = Statement(3)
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
    statement = Statement(3)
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
