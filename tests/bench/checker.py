"""The proof checker beside another, as CPU seconds per group of formulas.

    python -m tests.bench.checker [--peer drat-trim] [--folder FOLDER]

It checks each GROUP-N.drat of the folder against GROUP-N.cnf. An empty folder is first filled with
CaDiCaL's proofs of hard-set, pigeonhole and structured formulas.
"""

import argparse
import itertools
import resource
import shlex
import subprocess
import tempfile
from pathlib import Path

import pandas as pd
import yaml
from pysat.examples.genhard import CB, GT, PAR, PHP

from contest.base import native
from contest.config.schema import Config
from contest.families.stream import Stream
from tests.proofs.checker_support import SOURCES, dimacs
from tests.support import ROOT

UNSATISFIABLE = 20
PER_GROUP = 2


class Circuit:
    """Gates as clauses. A number is a list of wires, lowest first, and arithmetic wraps round."""

    def __init__(self):
        self.clauses, self.wires = [], itertools.count(1)

    def inputs(self, count, width):
        return [[next(self.wires) for _ in range(width)] for _ in range(count)]

    def gate(self, function, *inputs):
        output = next(self.wires)
        for values in itertools.product([False, True], repeat=len(inputs)):
            unless = [-wire if value else wire for wire, value in zip(inputs, values, strict=True)]
            self.clauses.append([*unless, output if function(values) else -output])
        return output

    def odd(self, *inputs):
        return self.gate(lambda values: sum(values) % 2, *inputs)

    def add(self, a, b):
        total, carry = [], []
        for pair in zip(a, b, strict=True):
            total.append(self.odd(*pair, *carry))
            carry = [self.gate(lambda values: sum(values) > 1, *pair, *carry)]
        return total

    def multiply(self, a, b):
        total = [self.gate(all, wire, b[0]) for wire in a]
        for row in range(1, len(b)):
            total[row:] = self.add(total[row:], [self.gate(all, wire, b[row]) for wire in a[:-row]])
        return total

    def differ(self, a, b):
        differences = [self.odd(*pair) for pair in zip(a, b, strict=True)]
        return [*self.clauses, differences]


def commuted_product(width):
    circuit = Circuit()
    a, b = circuit.inputs(2, width)
    return circuit.differ(circuit.multiply(a, b), circuit.multiply(b, a))


def regrouped_sum(width):
    circuit = Circuit()
    a, b, c = circuit.inputs(3, width)
    return circuit.differ(circuit.add(circuit.add(a, b), c), circuit.add(a, circuit.add(b, c)))


def factors_of(prime):
    """Two factors, each of half its width."""
    circuit, width = Circuit(), prime.bit_length()
    a, b = circuit.inputs(2, width // 2)
    zero = circuit.gate(any)
    product = circuit.multiply(a + [zero] * len(b), b)
    units = [[wire if prime >> bit & 1 else -wire] for bit, wire in enumerate(product)]
    return circuit.clauses + units


def prove(folder, name, clauses):
    """Leaves nothing behind for a satisfiable formula."""
    formula, proof = folder / f"{name}.cnf", folder / f"{name}.drat"
    formula.write_text(dimacs(clauses))
    done = subprocess.run(["cadical", "-q", formula, proof], stdout=subprocess.DEVNULL)
    if done.returncode != UNSATISFIABLE:
        formula.unlink()
        proof.unlink()
    return done.returncode == UNSATISFIABLE


def fill(folder):
    shipped = Config.model_validate(yaml.safe_load((ROOT / "contest.yaml").read_text()))
    for name, group in shipped.sets["hard"].groups.items():
        draws = (group.family.draw(Stream(f"bench/{name}/{n}")) for n in itertools.count())
        for number in range(PER_GROUP):
            while not prove(folder, f"{name}-{number}", list(next(draws).clauses())):
                pass
    structured = {
        "pigeonhole-8": PHP(8).clauses,
        "pigeonhole-9": PHP(9).clauses,
        "chessboard-5": CB(5).clauses,
        "ordering-40": GT(40).clauses,
        "parity-6": PAR(6).clauses,
        "multiplier-7": commuted_product(7),
        "multiplier-8": commuted_product(8),
        "adder-128": regrouped_sum(128),
        "adder-512": regrouped_sum(512),
        "factoring-32": factors_of(3_000_000_019),
        "factoring-36": factors_of(50_000_000_021),
    }
    for name, clauses in structured.items():
        assert prove(folder, name, clauses)


def seconds(command):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    assert b"s VERIFIED" in done.stdout, done
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def compare(folder, checkers):
    rows = []
    for proof in sorted(folder.glob("*.drat")):
        files = [proof.with_suffix(".cnf"), proof]
        row = {"group": proof.stem.rpartition("-")[0], "proofs": 1}
        row["MB"] = proof.stat().st_size / 1e6
        rows.append(row | {name: seconds([*words, *files]) for name, words in checkers.items()})
    table = pd.DataFrame(rows).groupby("group").sum()
    table.loc["total"] = table.sum()
    if "peer" in table:
        table["ratio"] = table["peer"] / table["ours"]
    print(table.astype({"proofs": int}).round(2).to_string())


def start_up(folder, program):
    files = [folder / "tiny.cnf", folder / "tiny.proof"]
    files[0].write_text(dimacs([[1, 2], [1, -2], [-1, 2], [-1, -2]]))
    files[1].write_text("1 0\n0\n")
    pairs = [(seconds([program, *files]), seconds(["echo", "s VERIFIED"])) for _ in range(500)]
    ours, echo = pd.DataFrame(pairs).mean() * 1e6
    print(f"\na tiny proof, start-up included: {ours:.0f} microseconds; echo: {echo:.0f}")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--peer", help="a command, to which the formula and the proof are added")
    parser.add_argument("--folder", type=Path, help="holds the proofs, and is kept")
    arguments = parser.parse_args()
    program = native.build("checker", SOURCES, [])
    peer = {"peer": shlex.split(arguments.peer)} if arguments.peer else {}
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.folder or Path(scratch)
        folder.mkdir(exist_ok=True)
        if not any(folder.iterdir()):
            fill(folder)
        compare(folder, {"ours": [program], **peer})
        start_up(Path(scratch), program)


if __name__ == "__main__":
    main()
