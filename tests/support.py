"""Small contests for tests: real compilers and processes, on formulas of 8 variables."""

import ctypes
import os
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

import psutil
import yaml

from tests.forked import run_forked

ROOT = Path(__file__).parent.parent
CORPUS = ROOT / "tests/entrants"
STARTER = (ROOT / "entrants/template/starter.c").read_text()

# Seed 1992 gives both answers in each group.
GROUPS = {
    "k2": {"family": "uniform", "count": 4, "length": 2, "variables": 8, "clauses": 14},
    "k3": {"family": "uniform", "count": 4, "length": 3, "variables": 8, "clauses": 42},
}
FORMULAS = 8

_LIBC = ctypes.CDLL(None)


def entrant(body="", *, init="", top="", answer="solve(formula)"):
    """A correct entrant that first runs `body`. burn() spends CPU seconds. `calls` is from 1."""
    return f"""
        #include <stdio.h>
        #include <stdlib.h>
        #include <time.h>
        #include <unistd.h>
        {(CORPUS / "solve.h").read_text()}
        static int calls;
        static void burn(double seconds) {{
          for (clock_t start = clock(); clock() - start < seconds * CLOCKS_PER_SEC;) {{}}
        }}
        {top}
        void init_sat(void) {{ {init} }}
        int sat(char *formula) {{ calls++; {body}
          return {answer}; }}
    """


MODEL = "int sat_value(int v) { return found_model >> (v - 1) & 1 ? 1 : -1; }"


# Refutes any formula of 8 variables: every full assignment, then every shorter one.
PROVER = """
    static FILE *proof;
    void sat_proof(FILE *stream) { proof = stream; }
    static int refute(void) {
      for (int depth = 7; proof && depth >= 0; depth--)
        for (int bits = 0; bits < 1 << depth; bits++) {
          for (int v = 1; v <= depth; v++) fprintf(proof, "%d ", bits >> (v - 1) & 1 ? v : -v);
          fputs("0\\n", proof);
        }
      return 0;
    }
"""


def prover(then="", top=""):
    """An entrant with models and proofs. `then` runs after a proof is written."""
    return entrant(top=MODEL + PROVER + top, answer=f"solve(formula) || (refute(), {then or 0}, 0)")


def write_contest(folder, entrants, *, sets=None, sections=None, **easy):
    """Unless `sets` is given, the only set is `easy`, with the settings in `easy`."""
    (folder / "entrants").mkdir(parents=True, exist_ok=True)
    for name, source in entrants.items():
        data = source if isinstance(source, bytes) else source.encode()
        (folder / "entrants" / (name if name.endswith(".C") else f"{name}.c")).write_bytes(data)
    config = {"sets": sets or {"easy": {"groups": GROUPS, **easy}}, **(sections or {})}
    (folder / "contest.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    return folder


def command(*arguments):
    return [sys.executable, "-m", "contest", *map(str, arguments)]


def cli(folder, *arguments, expect=0, prepare=None, **options):
    """With any of subprocess's options, it starts Python anew."""
    if options:
        done = subprocess.run(
            command(*arguments), cwd=folder, capture_output=True, text=True, timeout=120, **options
        )
    else:
        done = run_forked(folder, arguments, prepare)
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == expect, done.stdout + done.stderr
    return done


def wait_until(condition, seconds=60, pause=0.02):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "the awaited state never came"
        time.sleep(pause)
    return result


def alive(processes):
    def running(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return list(filter(running, processes))


def descendants(pid, name=""):
    """Living descendants whose command line mentions `name`."""
    found = []
    for process in psutil.Process(pid).children(recursive=True):
        try:
            found += [process] * any(name in word for word in process.cmdline()[:3])
        except psutil.Error:
            continue
    return found


def by_entrant(table):
    return table.set_index("entrant")


def without_privileges():
    """For preexec_fn: root keeps its files, and loses all that sets it apart from another user."""
    if os.geteuid() == 0:
        drop_bounding_capability = 24
        for capability in range(64):
            _LIBC.prctl(drop_bounding_capability, capability, 0, 0, 0)


def stored_count(folder):
    """Cheap enough to poll, which `results()` is not."""
    address = f"file:{folder}/results.sqlite?mode=ro"
    with suppress(sqlite3.Error), closing(sqlite3.connect(address, uri=True)) as store:
        return store.execute("SELECT count(*) FROM results").fetchone()[0]
    return 0
