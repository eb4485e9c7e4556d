"""What a whole program costs us for each formula, beside merely starting it.

python -m tests.bench.programs
"""

import statistics
import subprocess
import tempfile
from pathlib import Path

import contest
from tests.bench.runner import run_and_store, seconds
from tests.support import write_contest

COUNTS, ROUNDS = (100, 600), 7
IDLE = 'int puts(const char *);\nint main(void) { puts("s SATISFIABLE"); return 10; }'


def idle_contest(folder, count, as_submission):
    group = {"family": "1-hidden", "count": count, "variables": 120, "clauses": 510}
    program = folder / ("entrants/idle" if as_submission else "idle")
    program.mkdir(parents=True)
    subprocess.run(["cc", "-xc", "-", "-o", program / "idle"], input=IDLE, text=True, check=True)
    (program / "entrant.yaml").write_text("command: ./idle {cnf}\n")
    by_command = {"entrants": {"idle": {"command": "idle/idle {cnf}"}}}
    sections = {"submissions": {}} if as_submission else by_command
    held = contest.Contest(write_contest(folder, {}, groups={"k3": group}, sections=sections))
    board = held.run()
    assert board.solved[0] == count, board.reason[0]
    return program / "idle"


def one_round(folder, program):
    """Milliseconds for each formula, and for a bare start of the same program."""
    few, many = (seconds(lambda n=n: run_and_store(folder / str(n))) for n in COUNTS)
    bare = seconds(lambda: [subprocess.run(program, stdout=subprocess.PIPE) for _ in range(200)])
    return (many - few) / (COUNTS[1] - COUNTS[0]) * 1e3, bare / 200 * 1e3


def main():
    for label, as_submission in ("an organiser's command", False), ("a submission", True):
        with tempfile.TemporaryDirectory() as name:
            programs = [idle_contest(Path(name, str(n)), n, as_submission) for n in COUNTS]
            rounds = [one_round(Path(name), programs[0]) for _ in range(ROUNDS)]
        each, bare = map(statistics.median, zip(*rounds, strict=True))
        ours = f"{each - bare:.2f} ms are ours ({each / bare:.1f} times a bare start)"
        print(f"{label}: {each:.2f} ms a formula, {bare:.2f} ms for a bare start; {ours}")


if __name__ == "__main__":
    main()
