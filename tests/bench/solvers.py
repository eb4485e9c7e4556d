"""Solvers side by side on a fresh draw, as CPU seconds per group.

    python -m tests.bench.solvers --set hard bitwise boehm path/to/other.c "cadical=cadical {cnf}"

No key is computed. Every model is checked, and a model from one solver disqualifies any other
that called the formula unsatisfiable. An unsolved formula costs twice the limit, as in PAR-2.

`--only unsat` keeps the formulas that the first solver refutes. `--only sat` runs all the others,
and counts those for which any solver finds a model.
"""

import argparse
import resource
import secrets
import shutil
import tempfile
from pathlib import Path

import pandas as pd
import yaml

import contest
from tests.support import ROOT, write_contest


def uniform(length, density, *sizes):
    return {
        f"k{length}-{size}": {
            "family": "uniform",
            "length": length,
            "variables": size,
            "clauses": round(size * density),
        }
        for size in sizes
    }


def known_sets():
    shipped = yaml.safe_load((ROOT / "contest.yaml").read_text())["sets"]
    return {
        "easy": shipped["easy"]["groups"],
        "hard": shipped["hard"]["groups"],
        "250": uniform(3, 4.26, 250),  # the size of SATLIB's uf250 and uuf250
        "track": (  # the medium random track of the SAT Competition 2009
            uniform(3, 4.25, *range(360, 561, 20))
            | uniform(5, 21.3, 90, 100, 110, 120)
            | uniform(7, 89, 60, 65, 70, 75)
        ),
    }


def parse_arguments():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument(
        "solvers", nargs="*", default=["bitwise"], help="NAME, FILE.c or NAME=COMMAND"
    )
    parser.add_argument("--set", default="hard", choices=list(known_sets()))
    parser.add_argument("--groups", help="some of the set's groups, as in k3-360,k5-90")
    parser.add_argument("--only", choices=["sat", "unsat"])
    parser.add_argument("--seed", type=int, default=secrets.randbits(32))
    parser.add_argument("--count", type=int, default=40, help="formulas drawn per group")
    parser.add_argument("--keep", type=int, help="the most formulas per group after --only")
    parser.add_argument("--limit", type=float, default=60, help="CPU seconds per formula")
    parser.add_argument("--repeat", type=int, default=1)
    parser.add_argument("--march", nargs="*", default=[], help="also build the first for these")
    parser.add_argument("--proofs", action="store_true", help="also run the first with proofs")
    arguments = parser.parse_args()
    groups = known_sets()[arguments.set]
    names = arguments.groups.split(",") if arguments.groups else list(groups)
    if unknown := [name for name in names if name not in groups]:
        parser.error(f"{arguments.set} has no group {unknown[0]}, only {', '.join(groups)}")
    arguments.groups = {name: groups[name] for name in names}
    return arguments


def draw_files(folder, arguments):
    """The paths of each group's formulas."""
    files = {}
    for place, (name, group) in enumerate(arguments.groups.items()):
        parameters = {key: group[key] for key in group if key not in ("family", "count")}
        files[name] = [folder / f"{name}-{number}.cnf" for number in range(arguments.count)]
        for number, path in enumerate(files[name]):
            seed = (arguments.seed * len(arguments.groups) + place) * arguments.count + number
            path.write_bytes(contest.draw(group["family"], seed=seed, **parameters).to_dimacs())
    return files


def run(folder, files, arguments, solvers, march="native", **rules):
    """A row per solver and formula, with what it is charged as `seconds`."""
    held_in = folder / "contest"
    shutil.rmtree(held_in, ignore_errors=True)
    sources, commands = {}, {}
    for solver in solvers:
        name, _, command = solver.partition("=")
        if command:
            commands[name] = {"command": command}
        else:
            path = Path(name) if name.endswith(".c") else ROOT / f"entrants/{name}.c"
            sources[path.stem] = path.read_bytes()
    write_contest(
        held_in,
        sources,
        sections={"entrants": commands, "compiler": {"flags": f"-O3 -march={march}", "cpu": 60}},
        groups={name: {"files": list(map(str, paths))} for name, paths in files.items() if paths},
        scoring="par2",
        limits={"key_cpu": 0, "formula_cpu": arguments.limit, "formula_wall": 9 * arguments.limit},
        **rules,
    )
    held = contest.Contest(held_in)
    board = held.run(jobs=1, repeat=arguments.repeat)
    assert set(board.status) == {"finished"}, board[["entrant", "reason"]].to_string()
    rows = held.results()
    rows["file"] = [Path(source).name for source in rows.source]
    rows["seconds"] = rows.cpu_seconds.where(rows.answer.notna(), 2 * arguments.limit)
    return rows


def screen(folder, files, arguments):
    rows = run(folder, files, arguments, arguments.solvers[:1])
    refuted = set(rows.file[rows.answer == "unsat"])
    wanted = arguments.only == "unsat"
    return {
        name: [path for path in paths if (path.name in refuted) == wanted][: arguments.keep]
        for name, paths in files.items()
    }


def run_with_proofs(folder, files, arguments):
    """Prints the CPU time of every process that took part, the checker's among them."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    rows = run(folder, files, arguments, arguments.solvers[:1], require_proof=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    assert set(rows.proof[rows.answer == "unsat"]) <= {"valid"}
    seconds = (
        after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    ) / arguments.repeat
    print(f"with proofs, solving and checking take {seconds:.3g} s")
    return rows.assign(entrant=rows.entrant + " (proofs)")


def report(rows, arguments):
    if arguments.only == "sat":
        rows = rows[rows.file.isin(rows.file[rows.answer == "sat"])]
    groups = [name for name in arguments.groups if name in set(rows.group)]
    totals = rows.groupby(["entrant", "group", "repeat"]).seconds.sum()
    seconds = totals.groupby(["entrant", "group"]).median().unstack()[groups]
    seconds = seconds.assign(total=seconds.sum(axis=1)).sort_values("total")
    solved = rows[rows.answer.notna()].groupby(["entrant", "group"]).file.nunique()
    solved = solved.unstack(fill_value=0).reindex(seconds.index, columns=groups, fill_value=0)
    solved.loc["of"] = rows.groupby("group").file.nunique()
    first = Path(arguments.solvers[0].partition("=")[0]).stem
    for title, table, style in [
        (f"{arguments.set}, seed {arguments.seed}: CPU seconds", seconds, "{:.4g}"),
        (f"as multiples of {first}", seconds / seconds.loc[first], "{:.2f}"),
        ("solved", solved, "{:.0f}"),
    ]:
        text = table.rename_axis(index=None, columns=None).to_string(float_format=style.format)
        print(f"\n{title}\n{text}")


def main():
    arguments = parse_arguments()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        files = draw_files(folder, arguments)
        if arguments.only:
            files = screen(folder, files, arguments)
        if not any(files.values()):
            raise SystemExit("no formula is left: raise --count or --limit")
        tables = [run(folder, files, arguments, arguments.solvers)]
        for march in arguments.march:
            rows = run(folder, files, arguments, arguments.solvers[:1], march)
            tables.append(rows.assign(entrant=rows.entrant + f" ({march})"))
        if arguments.proofs:
            tables.append(run_with_proofs(folder, files, arguments))
    report(pd.concat(tables, ignore_index=True), arguments)


if __name__ == "__main__":
    main()
