"""Solvers side by side on a fresh draw, as CPU seconds per group.

    python -m tests.bench.solvers --set hard bitwise boehm path/to/other.c "cadical=cadical {cnf}"

No key is computed. Every model is checked, and a model from one solver disqualifies any other
that called the formula unsatisfiable.
"""

import argparse
import secrets
import shutil
import tempfile
from pathlib import Path

import pandas as pd
import yaml

import contest
from tests.support import ROOT, write_contest

# The size of SATLIB's uf250 and uuf250.
RANDOM_3_SAT = {"k3": {"family": "uniform", "count": 40, "variables": 250, "clauses": 1065}}


def parse_arguments():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument(
        "solvers", nargs="*", default=["bitwise"], help="NAME, FILE.c or NAME=COMMAND"
    )
    parser.add_argument("--set", default="hard", choices=["easy", "hard", "250"])
    parser.add_argument("--seed", type=int, default=secrets.randbits(32))
    parser.add_argument("--count", type=int, default=40, help="formulas per group")
    parser.add_argument("--repeat", type=int, default=1)
    parser.add_argument("--march", nargs="*", default=[], help="also build the first for these")
    return parser.parse_args()


def measure(folder, arguments, solvers, march):
    shipped = yaml.safe_load((ROOT / "contest.yaml").read_text())["sets"]
    groups = shipped[arguments.set]["groups"] if arguments.set in shipped else RANDOM_3_SAT
    shutil.rmtree(folder / "entrants", ignore_errors=True)
    sources, commands = {}, {}
    for solver in solvers:
        name, _, command = solver.partition("=")
        if command:
            commands[name] = {"command": command}
        else:
            path = Path(name) if name.endswith(".c") else ROOT / f"entrants/{name}.c"
            sources[path.stem] = path.read_bytes()
    write_contest(
        folder,
        sources,
        sections={"entrants": commands, "compiler": {"flags": f"-O3 -march={march}", "cpu": 60}},
        groups={name: group | {"count": arguments.count} for name, group in groups.items()},
        seed=arguments.seed,
        limits={"key_cpu": 0, "total_cpu": 10_000},
    )
    held = contest.Contest(folder)
    board = held.run(jobs=1, repeat=arguments.repeat)
    assert set(board.status) == {"finished"}, board[["entrant", "reason"]].to_string()
    rows = held.leaderboard(by_group=True)
    return rows.pivot(index="entrant", columns="group", values="cpu_seconds")[list(groups)]


def main():
    arguments = parse_arguments()
    with tempfile.TemporaryDirectory() as name:
        tables = [measure(Path(name), arguments, arguments.solvers, "native")]
        for march in arguments.march:
            table = measure(Path(name), arguments, arguments.solvers[:1], march)
            tables.append(table.rename(index=lambda entrant, march=march: f"{entrant} ({march})"))
    seconds = pd.concat(tables)
    seconds = seconds.assign(total=seconds.sum(axis=1)).sort_values("total")
    first = Path(arguments.solvers[0].partition("=")[0]).stem
    print(
        f"{arguments.set}, seed {arguments.seed}, {arguments.count} formulas a group: CPU seconds"
    )
    print(seconds.rename_axis(index=None, columns=None).to_string(float_format="{:.4g}".format))
    print(f"\nas multiples of {first}")
    ratios = (seconds / seconds.loc[first]).rename_axis(index=None, columns=None)
    print(ratios.to_string(float_format="{:.2f}".format))


if __name__ == "__main__":
    main()
