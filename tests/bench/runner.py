"""What the runner itself costs.

    python -m tests.bench.runner [--generator "COMMAND"]

COMMAND is a peer that writes the 240 formulas of the hard set's groups k3 to k8.
"""

import argparse
import re
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import yaml

import contest
from contest.api.folder import Folder
from contest.base.progress import silent
from contest.judging.competition import Options
from tests.support import ROOT, command, write_contest

ROUNDS = 5
IDLE = {"idle": "void init_sat(void) {}\nint sat(char *formula) { return 1; }"}
BENCHEXEC_SECONDS = 10.7e-3  # per run of an empty program; measured on another machine


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def median_seconds(action):
    return statistics.median(seconds(action) for _ in range(ROUNDS))


def run_process(words, folder=None):
    """Returns what it wrote to stderr."""
    streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    return subprocess.run(words, cwd=folder, check=True, text=True, **streams).stderr


def peak_mib(folder, *arguments):
    """Asked of the process itself, because ru_maxrss would begin at this one's size."""
    script = (
        "import atexit, sys; from contest.cli.main import main;"
        "atexit.register(lambda: sys.stderr.write(open('/proc/self/status').read())); main()"
    )
    status = run_process([sys.executable, "-c", script, *arguments], folder)
    return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024


def idle_contest(folder, factor):
    """Formulas of the easy set's sizes, `factor` times as many, all satisfiable."""
    sizes = yaml.safe_load((ROOT / "contest.yaml").read_text())["sets"]["easy"]["groups"]
    groups = {
        name: {"family": "1-hidden", "count": 40 * factor, "length": group.get("length", 7)}
        | {key: group[key] for key in ("variables", "clauses")}
        for name, group in sizes.items()
    }
    held = contest.Contest(write_contest(folder, IDLE, groups=groups))
    assert held.run().solved[0] == 280 * factor
    return held


def run_and_store(folder):
    """All of a run but the ranking, which the warm run below includes."""
    Folder(folder).run([], [], Options(fresh=True), silent)


def overhead(folder):
    held = {factor: idle_contest(folder / str(factor), factor) for factor in (1, 10, 100)}
    for factor, each in held.items():
        wall = median_seconds(lambda factor=factor: run_and_store(folder / str(factor)))
        charged = each.leaderboard().cpu_seconds[0] / (280 * factor)
        memory = peak_mib(folder / str(factor), "run", "--fresh")
        each_formula = wall / (280 * factor)
        print(
            f"{280 * factor:6} formulas: {wall:6.3f} s, {memory:4.0f} MiB; per formula "
            f"{charged * 1e6:.1f} us charged, {each_formula * 1e6:.0f} us of wall time "
            f"(1/{BENCHEXEC_SECONDS / each_formula:.0f} of BenchExec's)"
        )
    spawn = median_seconds(lambda: [run_process(["true"]) for _ in range(100)]) / 100
    print(f"beside that, merely starting an empty program: {spawn * 1e6:.0f} us")


def commands(folder):
    contest.init(folder).run("easy", "bitwise")
    warm = command("run", "--set", "easy", "--fresh", "--entrant", "bitwise")
    print(f"warm run of easy: {median_seconds(lambda: run_process(warm, folder)):.2f} s")
    print(f"--help: {median_seconds(lambda: run_process(command('--help'))):.2f} s")


def generation(folder, peer):
    def generate():
        for group in (folder / "formulas/hard").glob("*/"):
            shutil.rmtree(group)
        run_process(command("generate", "--set", "hard"), folder)

    ours = median_seconds(generate)
    print(f"contest generate --set hard, all 280 formulas, start-up included: {ours:.2f} s")
    if peer:
        theirs = median_seconds(lambda: run_process(shlex.split(peer), folder))
        print(f"the peer, 240 formulas: {theirs:.2f} s, {theirs / ours:.1f} times as long")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--generator", metavar="COMMAND")
    peer = parser.parse_args().generator
    with tempfile.TemporaryDirectory() as name:
        overhead(Path(name))
        commands(Path(name) / "demo")
        generation(Path(name) / "demo", peer)


if __name__ == "__main__":
    main()
