"""The reader beside python-sat's, and its cost per byte. Run: python -m tests.bench.reader"""

import gzip
import tempfile
import time
from pathlib import Path

from pysat.formula import CNF

from contest.families.stream import Stream
from contest.families.uniform import Uniform
from contest.formula.reader import parse_formula, read_formula, write_formula

ROUNDS = 5

# Shapes on which a careless reader is quadratic: a start, a part to repeat, and an end.
SHAPES = {
    "dimacs": (b"", b"123 -4567 89 0\n", b""),
    "parenthesized": (b"", b"(123,-4567,89)", b""),
    "one clause": (b"", b"123 -4567 ", b"0"),
    "one comment": (b"c", b" word", b"\n1 0"),
    "blank lines": (b"1", b"\r\n", b"0"),
    "gzip streams": (b"", gzip.compress(b"123 -4567 89 0\n" * 100), b""),
}


def seconds(read, *arguments):
    start = time.process_time()
    read(*arguments)
    return time.process_time() - start


def read_with_python_sat(path):
    return CNF(from_file=str(path))


def compare(folder):
    print("  clauses  file        ours ms  python-sat ms  ratio")
    for clauses, suffix in [(91, ""), (1065, ""), (10**5, ""), (10**6, ""), (10**5, ".gz")]:
        path = folder / f"f.cnf{suffix}"
        write_formula(Uniform(variables=clauses // 4, clauses=clauses).draw(Stream("bench")), path)
        # In turn, so that a busy machine slows both alike.
        pairs = [
            (seconds(read_formula, path), seconds(read_with_python_sat, path))
            for _ in range(max(ROUNDS, 20_000 // clauses))
        ]
        ours, theirs = (1000 * min(times) for times in zip(*pairs, strict=True))
        print(f"{clauses:9}  {path.name:8} {ours:10.3f} {theirs:14.3f} {theirs / ours:6.1f}")


def linearity():
    sizes = (2**18, 2**20, 2**22)
    print(f"\n{'ns per byte at':14}", *(f"{size // 1024:5} KiB" for size in sizes))
    for name, (start, part, end) in SHAPES.items():
        costs = []
        for size in sizes:
            data = start + part * (size // len(part)) + end
            costs.append(min(seconds(parse_formula, data, name) for _ in range(ROUNDS)) / size)
        print(f"{name:14}", *(f"{cost * 1e9:9.1f}" for cost in costs))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        compare(Path(name))
    linearity()
