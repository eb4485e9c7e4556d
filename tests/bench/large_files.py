"""Our own peak memory while a large DIMACS file is entered, handed over and its model checked.

python -m tests.bench.large_files [MEGABYTES ...]
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.bench.runner import peak_mib
from tests.support import cli, write_contest

ALL_TRUE = {
    "yes": "void init_sat(void) {}\nint sat(char *formula) { return 1; }\n"
    "int sat_value(int variable) { return 1; }\nint sat_max_variables(void) { return 1 << 30; }"
}


def write_satisfiable(path, megabytes):
    """The first literal of each clause is positive."""
    variables, rows = 5 * 10**6, 40_000
    drawn = np.random.default_rng(1).integers(10**5, variables, (rows, 3))
    block = "".join(f"{a} -{b} {c} 0\n" for a, b, c in drawn.tolist())
    blocks = max(1, megabytes * 10**6 // len(block))
    with path.open("w") as file:
        file.write(f"p cnf {variables} {rows * blocks}\n")
        file.writelines([block] * blocks)


def peak_for(megabytes):
    with tempfile.TemporaryDirectory() as name:
        limits = {"memory": "4 GiB", "key_cpu": 0}
        groups = {"large": {"files": "large.cnf"}}
        folder = write_contest(Path(name), ALL_TRUE, groups=groups, limits=limits)
        if megabytes:
            write_satisfiable(folder / "large.cnf", megabytes)
        else:
            (folder / "large.cnf").write_text("p cnf 1 1\n1 0\n")
        peak = peak_mib(folder, "run") * 2**20
        assert ",correct," in cli(folder, "results", "--format", "csv").stdout
        return peak, (folder / "large.cnf").stat().st_size


def main():
    least, _ = peak_for(0)
    print(f"a file of one clause: {least / 1e6:.0f} MB")
    for megabytes in map(int, sys.argv[1:] or (20, 200, 1000)):
        peak, size = peak_for(megabytes)
        beyond = f"{(peak - least) / size:.1f} times the file beyond that"
        print(f"{size / 1e6:.0f} MB: {peak / 1e6:.0f} MB, {beyond}", flush=True)


if __name__ == "__main__":
    main()
