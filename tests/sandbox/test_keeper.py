"""One keeper runs a program many times, and no run answers for an earlier one."""

from contextlib import closing
from pathlib import Path

import pytest

from contest.base.cancellation import Cancellation
from contest.sandbox import keeper as keepers
from contest.sandbox.confinement import Sandbox
from contest.sandbox.endings import Ending
from contest.sandbox.keeper import Caps, Keeper, Program
from contest.sandbox.process_tree import run_tree

SPIN = "i=0; while [ $i -lt 150000 ]; do i=$((i + 1)); done"
HOG = "x=$(head -c 40000000 /dev/zero | tr '\\0' x)"


@pytest.fixture(params=[False, True], ids=["loose", "tight"])
def run(request, tmp_path, monkeypatch):
    monkeypatch.setattr(keepers, "REUSE_SECONDS", 600)
    script, scratch = tmp_path / "script", tmp_path / "scratch"
    scratch.mkdir()
    program = Program(["/bin/sh"], scratch, [Path("/")], standard_input=script, tight=request.param)
    with closing(Keeper()) as keeper:

        def run_script(text, cpu_seconds=20):
            script.write_text(text)
            caps = Caps(cpu_seconds, 60, resident_bytes=30 * 2**20, file_bytes=2**20)
            return run_tree(program, caps, Sandbox(), Cancellation(), keeper=keeper)

        yield run_script


def test_time_and_output_begin_anew(run):
    first = run(f"echo $PPID; {SPIN}")
    second = run("echo $PPID; sleep 0.1; exit 3", cpu_seconds=first.cpu_seconds / 2)
    assert first.output == second.output, "the same keeper"
    assert (second.status, second.broken_limit) == (3, None)


def test_a_broken_limit_is_not_held_against_the_next_run(run):
    assert run(HOG).broken_limit is Ending.MEMORY_LIMIT
    assert run("while :; do :; done", cpu_seconds=0.05).broken_limit is Ending.CPU_LIMIT
    after = run("exit 0")
    assert (after.status, after.broken_limit) == (0, None)


def test_no_file_of_the_keeper_reaches_the_program_or_stays_open(run):
    listing = "for n in 3 4 5 6 7 8 9; do [ -e /proc/self/fd/$n ] && echo $n; done; echo $PPID"
    counts = set()
    for _ in range(3):
        (pid,) = run(listing).output.split()
        counts.add(len([*Path("/proc/self/fd").iterdir()]))
    assert len(counts) == 1 and len([*Path(f"/proc/{pid}/fd").iterdir()]) <= 6


def test_a_working_folder_that_was_made_anew_can_be_written(run, tmp_path):
    run("true")
    (tmp_path / "scratch").rmdir()
    (tmp_path / "scratch").mkdir()
    assert run("echo > made").status == 0 and (tmp_path / "scratch/made").exists()
