"""What a whole program costs us for each formula, beside merely starting it.

python -m tests.bench.programs
"""

import subprocess
import tempfile
from pathlib import Path

import contest
from tests.bench.runner import median_seconds, run_and_store, run_process
from tests.support import write_contest

COUNTS = 100, 600
IDLE = 'int puts(const char *);\nint main(void) { puts("s SATISFIABLE"); return 10; }'


def seconds_for(folder, count, as_submission):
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
    return median_seconds(lambda: run_and_store(folder)), board.cpu_seconds[0] / count


def main():
    for label, as_submission in ("an organiser's command", False), ("a submission", True):
        with tempfile.TemporaryDirectory() as name:
            (few, _), (many, charged) = (
                seconds_for(Path(name) / str(count), count, as_submission) for count in COUNTS
            )
        each = (many - few) / (COUNTS[1] - COUNTS[0])
        print(
            f"{label}: {each * 1e3:.2f} ms of wall time a formula, {charged * 1e3:.2f} ms charged"
        )
    spawn = median_seconds(lambda: [run_process(["true"]) for _ in range(100)]) / 100
    print(f"beside that, merely starting an empty program: {spawn * 1e3:.2f} ms")


if __name__ == "__main__":
    main()
