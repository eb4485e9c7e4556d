"""How often the intervals separate a solver from itself, and from a copy that is 25% slower.

    python -m tests.bench.twins [--draws N] [--seed FIRST] [--times FILE]

The raw times are kept in FILE, a CSV. If it exists, nothing is run, so that another method can be
tried on the same times.
"""

import argparse
import tempfile
from pathlib import Path

import pandas as pd

import contest
from tests.ranking.boards import are_separated, board_of

SOLVERS = ("boehm", "bitwise")
REPEATS = 3
SLOWDOWN = 1.25
SLOWER = """
#include <time.h>
#define sat plain_sat
{source}
#undef sat

static double cpu_now(void) {{
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return now.tv_sec + 1e-9 * now.tv_nsec;
}}

int sat(char *formula) {{
  double start = cpu_now();
  int answer = plain_sat(formula);
  double end = start + {slowdown} * (cpu_now() - start);
  while (cpu_now() < end) {{}}
  return answer;
}}
"""


def measure(folder, seeds):
    held, entrants, field = contest.init(folder), folder / "entrants", []
    for name in SOLVERS:
        source = (entrants / f"{name}.c").read_text()
        (entrants / f"{name}_twin.c").write_text(source)
        (entrants / f"{name}_slower.c").write_text(SLOWER.format(source=source, slowdown=SLOWDOWN))
        field += [name, f"{name}_twin", f"{name}_slower"]
    for seed in seeds:
        held.generate("easy", seed=seed, confirm=True, jobs=1)
        board = held.run("easy", field, repeat=REPEATS, jobs=1)
        assert board["rank"].count() == len(field)
        results = held.results()[["entrant", "repeat", "group", "formula", "cpu_seconds"]]
        yield results.assign(seed=seed)


def board_from(draw):
    seconds = draw.pivot(
        index=["entrant", "repeat"], columns=["group", "formula"], values="cpu_seconds"
    ).sort_index(axis=1)
    sizes = seconds.columns.to_frame(index=False).groupby("group").size().tolist()
    return board_of({name: rows.to_numpy() for name, rows in seconds.groupby("entrant")}, sizes)


def outcomes(draw, name):
    """Of one solver's three copies. The interval is of the slower one's ratio to the original."""
    board, twin, slower = board_from(draw), f"{name}_twin", f"{name}_slower"
    pair = board_from(draw[draw.entrant.isin([name, slower])]).loc[slower]
    return {
        "twins separated": are_separated(board, name, twin) or are_separated(board, twin, name),
        "slower separated": are_separated(board, name, slower),
        "slower put ahead": are_separated(board, slower, name),
        f"{SLOWDOWN} in its interval": pair.ratio_low <= SLOWDOWN <= pair.ratio_high,
        "gap": board.score[[name, twin]].max() / board.score[[name, twin]].min() - 1,
    }


def report(times):
    for repeats in range(1, REPEATS + 1):
        draws = [draw for _, draw in times[times["repeat"] <= repeats].groupby("seed")]
        for name in SOLVERS:
            table = pd.DataFrame(outcomes(draw, name) for draw in draws)
            gaps = table.pop("gap")
            counts = ", ".join(f"{outcome} {count}" for outcome, count in table.sum().items())
            print(f"{name}, --repeat {repeats}, of {len(draws)} draws: {counts}", end="; ")
            print(f"twins differ by {gaps.median():.1%}, at most {gaps.max():.1%}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=40)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--times", type=Path)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        path = options.times or Path(name) / "times.csv"
        if not path.exists():
            seeds = range(options.seed, options.seed + options.draws)
            pd.concat(measure(Path(name) / "contest", seeds)).to_csv(path, index=False)
        report(pd.read_csv(path))


if __name__ == "__main__":
    main()
