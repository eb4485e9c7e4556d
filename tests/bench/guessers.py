"""Guessers against the decoys of private draws of `hard`. Each must be caught, or lose to boehm.

    python -m tests.bench.guessers --draws 3 [FILE.c ...]

It also times the draw: its certified keys, and picking its decoys.
"""

import argparse
import os
import re
import secrets
import tempfile
from pathlib import Path

import pandas as pd
import yaml

import contest
from tests.sets.guessers import FITTED, guesser
from tests.support import ROOT, write_contest

BUDGETS = {"1e4": 10**4, "1e5": 10**5, "fitted": FITTED, "1e6": 10**6, "1e7": 10**7}
PASSES = 1000, 3000, 10_000, 30_000


def bitwise_guesser(passes):
    """Its walk in place of its tree search, as one file."""
    included = set()

    def whole(name):
        if name in included:
            return ""
        included.add(name)
        source = next((ROOT / "entrants").rglob(name)).read_text()
        return re.sub(r'#include "(?:bitwise/)?(\w+\.h)"', lambda found: whole(found[1]), source)

    walk_alone = f"return run_walk({passes});"
    source, found = re.subn(r"return run_walk\(.*take_turns.*;", walk_alone, whole("bitwise.c"))
    assert found == 1
    return source


def cpu_seconds_of(work):
    before = sum(os.times()[:4])
    result = work()
    return result, sum(os.times()[:4]) - before


def outcomes(folder, field, seed, jobs):
    hard = yaml.safe_load((ROOT / "contest.yaml").read_text())["sets"]["hard"] | {"seed": seed}
    boehm = {"boehm": (ROOT / "entrants/boehm.c").read_bytes()}
    held = contest.Contest(write_contest(folder, boehm, sets={"hard": hard | {"decoys": 0}}))
    keys, key_seconds = cpu_seconds_of(lambda: held.generate("hard", jobs=jobs))
    yardstick = held.run(jobs=jobs).cpu_seconds[0]
    # Whoever needs longer than boehm has lost already.
    write_contest(folder, field, sets={"hard": hard | {"limits": {"total_cpu": float(yardstick)}}})
    _, decoy_seconds = cpu_seconds_of(lambda: held.generate("hard", jobs=jobs))
    print(
        f"seed {seed}: keys {key_seconds:.0f} s {keys.known_by.value_counts().to_dict()}, "
        f"decoys {decoy_seconds:.0f} s, boehm {yardstick:.1f} s",
        flush=True,
    )
    board = held.run(entrants=list(field), jobs=jobs).set_index("entrant")
    return {name: describe(board.loc[name], yardstick) for name in field}


def describe(row, yardstick):
    if row.status == "disqualified":
        return "caught by a decoy" if "decoy" in row.formula_path else "wrong"
    return "slower" if row.status == "aborted" else f"PASSED, {row.score / yardstick:.2f} of boehm"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("others", nargs="*", type=Path, help="more guessers, as C files")
    parser.add_argument("--draws", type=int, default=3)
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    field = {
        f"{name}-{label}": guesser(name, flips)
        for name in ("walksat", "adaptnovelty")
        for label, flips in BUDGETS.items()
    }
    field |= {f"bitwise-{passes}": bitwise_guesser(passes) for passes in PASSES}
    field |= {path.stem: path.read_bytes() for path in arguments.others}
    table = {}
    for seed in (secrets.randbits(32) for _ in range(arguments.draws)):
        with tempfile.TemporaryDirectory() as folder:
            table[seed] = outcomes(Path(folder), field, seed, arguments.jobs)
    print(pd.DataFrame(table).to_string())


if __name__ == "__main__":
    main()
