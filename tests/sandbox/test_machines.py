"""Machines as they come: busy, old, limited, or with two kinds of core."""

import json
import os
import resource
import subprocess
import sys
from functools import partial

import pytest

import contest
from contest.sandbox.cores import cpu_quota, fastest_kind
from tests.support import FORMULAS, cli, entrant, without_privileges, write_contest


def fake(root, files):
    for path, text in files.items():
        (root / path).parent.mkdir(parents=True, exist_ok=True)
        (root / path).write_text(f"{text}\n")
    return root


@pytest.mark.parametrize(
    ("files", "quota"),
    [
        ({"proc/self/cgroup": "0::/", "sys/fs/cgroup/cpu.max": "150000 100000"}, 1.5),
        (
            {
                "proc/self/cgroup": "0::/a/b",
                "sys/fs/cgroup/a/cpu.max": "2000 1000",
                "sys/fs/cgroup/a/b/cpu.max": "max 1000",
            },
            2,
        ),
        (
            {
                "proc/self/cgroup": "5:memory:/x\n4:cpu,cpuacct:/docker/1",
                "sys/fs/cgroup/cpu/cpu.cfs_quota_us": 50,
                "sys/fs/cgroup/cpu/cpu.cfs_period_us": 100,
            },
            0.5,
        ),
        ({"proc/self/cgroup": "1:cpu:/", "sys/fs/cgroup/cpu/cpu.cfs_quota_us": -1}, None),
        ({}, None),
    ],
)
def test_a_containers_quota_is_read(tmp_path, files, quota):
    assert cpu_quota(fake(tmp_path, files)) == quota


def speeds(name, *values):
    return {f"system/cpu/cpu{cpu}/{name}": value for cpu, value in enumerate(values)}


@pytest.mark.parametrize(
    ("files", "allowed", "used"),
    [
        ({"cpu_core/cpus": "0-1,3"}, {0, 1, 2, 3}, {0, 1, 3}),
        ({"cpu_core/cpus": "0-1"}, {2, 3}, {2, 3}),
        (speeds("cpu_capacity", 446, 446, 1024, 1024), {0, 1, 2, 3}, {2, 3}),
        (speeds("cpufreq/cpuinfo_max_freq", 5100, 4900, 3300, 3300), {0, 1, 2, 3}, {0, 1}),
        ({}, {0, 1}, {0, 1}),
    ],
)
def test_one_kind_of_core_is_used(tmp_path, files, allowed, used):
    assert fastest_kind(allowed, fake(tmp_path, files)) == used


def test_waiting_for_a_busy_core_is_not_held_against_an_entrant(tmp_path):
    (tmp_path / "one.txt").write_text("(1)")
    spin = "import time\nwhile time.process_time() < 0.3: pass\nraise SystemExit(10)"
    sections = {"entrants": {"command": {"command": [sys.executable, "-S", "-c", spin]}}}
    settings = {"groups": {"g": {"files": "one.txt"}}, "limits": {"formula_wall": 0.8}}
    held = contest.Contest(
        write_contest(tmp_path, {"hosted": entrant("burn(0.3);")}, sections=sections, **settings)
    )
    held.run()  # so that nothing has to be compiled on the busy core
    cpus = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cpus)})
    hog = ["timeout", "20", "sh", "-c", "while :; do :; done"]
    hogs = [subprocess.Popen(hog, start_new_session=True) for _ in range(4)]
    try:
        assert list(held.run(fresh=True).reason) == ["", ""]
    finally:
        os.sched_setaffinity(0, cpus)
        for each in hogs:
            each.terminate()
            each.wait()


OLD_PYTHON = """
import os, re, sqlite3
del os.memfd_create, os.eventfd, os.eventfd_write
connect = sqlite3.connect
class Old(sqlite3.Connection):
    def execute(self, statement, *values):
        assert not re.search(r"(?i)RETURNING|iif\\(|json_|->>", statement), statement
        return super().execute(statement, *values)
sqlite3.connect = lambda *given, **named: connect(*given, factory=Old, **named)
from contest.cli.main import main
main()
"""


def test_a_python_without_newer_calls_and_an_old_sqlite(tmp_path):
    write_contest(tmp_path, {"a": entrant(), "b": entrant(answer="1")})
    done = subprocess.run(
        [sys.executable, "-c", OLD_PYTHON, "run"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0 and f"{FORMULAS}/{FORMULAS}" in done.stdout, done.stderr


def test_a_low_hard_limit_on_the_stack_is_used_said_and_recorded(tmp_path):
    limit = partial(resource.setrlimit, resource.RLIMIT_STACK, (2**23, 2**23))
    write_contest(tmp_path, {"a": entrant()})
    (tmp_path / "one.txt").write_text("(1)")
    for words, code in (
        ("run", 0),
        ("solve one.txt --entrant a", 10),
        ("check a --formula (1)", 0),
    ):
        assert "ulimit -Hs" in cli(tmp_path, *words.split(), expect=code, prepare=limit).stderr
    assert "8 MiB" in cli(tmp_path, "doctor", prepare=limit).stdout
    assert json.loads(contest.Contest(tmp_path).results().limits[0])["stack"] == 2**23


def test_results_can_be_read_in_a_read_only_folder(tmp_path):
    folder = write_contest(tmp_path / "contest", {"a": entrant()})
    contest.Contest(folder).run()
    before = sorted(folder.iterdir())
    folder.chmod(0o555)
    (folder / "results.sqlite").chmod(0o444)
    assert (
        f"{FORMULAS}/{FORMULAS}" in cli(folder, "leaderboard", preexec_fn=without_privileges).stdout
    )
    assert sorted(folder.iterdir()) == before
