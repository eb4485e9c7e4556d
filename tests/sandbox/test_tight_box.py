"""What a submitted program must not gain, while it is built or run, with root's rights or none.

Every target is a canary, a listener or a process that the test has made.
"""

import json
import socket
import subprocess
from pathlib import Path

import pytest

import contest
from tests.field.programs import hand_in, one_formula
from tests.forked import Forked
from tests.support import (
    GROUPS,
    alive,
    by_entrant,
    cli,
    descendants,
    wait_until,
    without_privileges,
)

USERS = pytest.mark.parametrize("user", [None, without_privileges], ids=["as is", "unprivileged"])


def as_user(user):
    """Privileges are lost only at an exec, so that takes a new Python."""
    return {"preexec_fn": user} if user else {}


@pytest.fixture(scope="module")
def prying(tmp_path_factory):
    program = tmp_path_factory.mktemp("prying") / "prying"
    subprocess.run(
        ["cc", "-pthread", "-o", program, Path(__file__).with_name("prying.c")], check=True
    )
    return program.read_bytes()


def attempts_of(prying, targets, in_build=False):
    entries = {}
    for name, target in targets.items():
        words = f"./prying {name.partition('-')[0]} {target}"
        how = {"build": f"{words} > said; true", "command": "sh -c 'cat said; exit 10'"}
        entries[f"{name}/entrant.yaml"] = json.dumps(how if in_build else {"command": words})
        entries[f"{name}/prying"] = prying
    return entries


@pytest.mark.parametrize(
    ("user", "in_build"), [(None, False), (without_privileges, False), (None, True)]
)
def test_nothing_outside_can_be_reached(tmp_path, prying, user, in_build):
    home, folder = tmp_path / "home", tmp_path / "contest"
    home.mkdir()
    (home / "canary").write_text("secret")
    with (
        socket.create_server(("127.0.0.1", 0)) as listener,
        socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as mailbox,
        subprocess.Popen(["sleep", "60"], preexec_fn=without_privileges) as bystander,
    ):
        mailbox.bind(str(home / "mailbox"))
        targets = dict.fromkeys(
            ["read", "write", "chmod", "chmod_by_link", "times"], home / "canary"
        )
        targets |= dict.fromkeys(["signal", "signal_by_file", "limit", "priority"], bystander.pid)
        targets |= dict.fromkeys(["signal_keeper", "memory_file", "system_v"], "-")
        targets |= {
            "read-rival": folder / "entrants/read/entrant.yaml",
            "read-answers": folder / "formulas/easy/manifest.json",
            "read-command-line": f"/proc/{bystander.pid}/cmdline",
            "list": folder / "entrants",
            "connect": listener.getsockname()[1],
            "datagram": home / "mailbox",
        }
        if in_build:
            del targets["signal_keeper"]  # there its parent is its own shell
        held = hand_in(folder, attempts_of(prying, targets, in_build), groups=one_formula(folder))

        def gains(*flags):
            cli(folder, "run", *flags, **as_user(user))
            rows = held.results()
            assert set(rows.verdict) == {"correct"}
            return set(rows.entrant[rows.output.str.contains("GOT IT")])

        try:
            assert not gains()
            assert gains("--unconfined") == set(targets)
        finally:
            bystander.kill()


@USERS
def test_it_cannot_use_too_much_or_hide_time(tmp_path, prying, user):
    endings = {
        **dict.fromkeys(["processes", "zombies", "threads"], "forbidden"),
        **dict.fromkeys(["memory", "shared_memory"], "memory-limit"),
        **dict.fromkeys(["files", "deleted_files"], "disk-limit"),
        "brief_children": "answered",
    }
    entries = attempts_of(prying, dict.fromkeys(endings, "too-much"))
    held = hand_in(
        tmp_path,
        entries,
        {"scratch": "16 MiB"},
        groups=one_formula(tmp_path),
        limits={"memory": "150 MiB"},
    )
    cli(tmp_path, "run", **as_user(user))
    rows = by_entrant(held.results())
    assert dict(rows.ending) == endings
    assert rows.cpu_seconds["brief_children"] >= 40 / 200


@USERS
def test_nothing_is_kept_from_one_formula_to_the_next(tmp_path, user):
    script = """
        [ "$(ls -A . data "$HOME" "$TMPDIR" | grep -c kept)$(cat data/own)" = 0as-built ] || exit 1
        [ -x data/own ] && [ ! -e /dev/shm/kept-$0 ] || exit 1
        mkdir -p kept/a data/kept; touch "$HOME/.kept" "$TMPDIR/kept2" /dev/shm/kept-$0
        chmod 0 kept/a; exec 2>/dev/null
    """
    changes = {
        "adds": "",
        "edits": "printf as-BUILT > data/own",
        "modes": "chmod -x data/own",
        "moves": "mv data kept3",
    }
    entries = {}
    for name, change in changes.items():
        entries |= {
            f"{name}/run.sh": f"{script}{change}\necho s UNKNOWN",
            f"{name}/data/own": "as-built",
        }
    held = hand_in(
        tmp_path, entries, {"command": "sh run.sh"}, scoring="par2", groups={"k2": GROUPS["k2"]}
    )
    cli(tmp_path, "run", **as_user(user))
    assert list(held.results().verdict) == ["unknown"] * 4 * len(changes)


def test_it_does_not_outlive_even_its_keeper(tmp_path):
    entries = {"a/run.sh": "trap '' TERM HUP; setsid sleep 41 & (sleep 41 &); sleep 41"}
    hand_in(tmp_path, entries, {"command": "./run.sh"}, groups=one_formula(tmp_path))
    with Forked(tmp_path, "run") as runner:
        wait_until(lambda: len(descendants(runner.pid, "sleep")) == 3)
        family = descendants(runner.pid)
        descendants(runner.pid, "-keeper")[0].kill()
        assert runner.wait(10) == 1
    wait_until(lambda: not alive(family), 5)
    assert contest.Contest(tmp_path).results().empty


def test_what_honest_programs_need_works(tmp_path):
    script = f"""
import multiprocessing, os, subprocess, tempfile
with multiprocessing.Pool(2) as pool:
    assert pool.map(abs, [-1]) == [1]
child = subprocess.Popen(["sleep", "20"])
child.terminate()
assert child.wait() == -15 and open("{tmp_path}/shared-data").read()
os.chmod(tempfile.mkstemp()[1], 0o755)
exit(10)
"""
    (tmp_path / "shared-data").write_text("from the organiser")
    held = hand_in(
        tmp_path, {"a.py": script}, {"readable": ["shared-data"]}, groups=one_formula(tmp_path)
    )
    assert held.run().solved[0] == 1, held.results().output[0]
