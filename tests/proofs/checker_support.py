"""Runs the checker, writes proofs in each format, and says slowly what is right."""

import functools
import os
import re
import subprocess
from dataclasses import dataclass

from contest.base import native

SOURCES = sorted(f"checker/{path.name}" for path in (native.HARNESS / "checker").glob("*.c"))
# CHECKER_ROUNDS=100 makes the seeded tests 100 times as long.
ROUNDS = int(os.environ.get("CHECKER_ROUNDS", "1"))
# With this clause, a formula is propagated by watch lists instead of bit matrices.
MANY_VARIABLES = list(range(1000, 1301))
STATUS_LINES = ["s VERIFIED", "s NOT VERIFIED", "s NO PROOF", "s OUT OF MEMORY", None]


@dataclass
class Outcome:
    status: int
    format: str
    reason: str

    @property
    def verified(self):
        return self.status == 0

    @property
    def step(self):
        found = re.match(r"step (\d+) ", self.reason)
        return found and int(found[1])


def run_checker(*paths, **options):
    """Also holds the output to its promised shape."""
    program = native.build("checker", SOURCES, [])
    done = subprocess.run([program, *paths], capture_output=True, text=True, **options)
    shape = re.fullmatch(r"c format: ([ -~]+)\n(?:c reason: ([ -~]+)\n)?(?:(s .+)\n)?", done.stdout)
    assert shape and not done.stderr and done.returncode >= 0, done
    assert shape[3] == STATUS_LINES[done.returncode]
    assert bool(shape[2]) == (done.returncode in (1, 3, 4))
    return Outcome(done.returncode, shape[1], shape[2] or "")


def check(folder, clauses, proof, **options):
    """Leaves formula.cnf, proof and out.lrat in the folder."""
    paths = [folder / "formula.cnf", folder / "proof", folder / "out.lrat"]
    for path in paths:
        path.unlink(missing_ok=True)  # truncating makes some file systems flush
    paths[0].write_text(dimacs(clauses))
    paths[1].write_bytes(proof)
    return run_checker(*paths, **options)


def text(numbers):
    return " ".join(map(str, [*numbers, 0]))


def packed(numbers):
    data = bytearray()
    for number in numbers:
        code = 2 * abs(number) + (number < 0)
        while code > 127:
            data.append(code & 127 | 128)
            code >>= 7
        data.append(code)
    return bytes(data)


def dimacs(clauses):
    variables = max((abs(literal) for clause in clauses for literal in clause), default=0)
    return f"p cnf {variables} {len(clauses)}\n" + "".join(f"{text(c)}\n" for c in clauses)


# A DRAT step is ("a" or "d", clause). An LRAT step is ("a", id, clause, hints) or ("d", ids).
def text_drat(steps):
    return "".join(f"{'d ' * (kind == 'd')}{text(clause)}\n" for kind, clause in steps).encode()


def binary_drat(steps):
    return b"".join(kind.encode() + packed([*clause, 0]) for kind, clause in steps)


def text_lrat(steps):
    lines = [
        f"1 d {text(step[1])}" if step[0] == "d" else f"{step[1]} {text(step[2])} {text(step[3])}"
        for step in steps
    ]
    return "".join(f"{line}\n" for line in lines).encode()


def binary_lrat(steps):
    return b"".join(
        b"d" + packed([*step[1], 0])
        if step[0] == "d"
        else b"a" + packed([step[1], *step[2], 0, *step[3], 0])
        for step in steps
    )


def read_lrat(path):
    steps = []
    for words in map(str.split, path.read_text().splitlines()):
        if words[1] == "d":
            steps.append(("d", [int(word) for word in words[2:-1]]))
            continue
        name, *numbers = map(int, words[:-1])
        end = numbers.index(0)
        steps.append(("a", name, numbers[:end], numbers[end + 1 :]))
    return steps


def satisfiable(clauses):
    """Brute force, with one bit for each assignment."""
    everything, true_in = 1, {}
    for variable in {abs(literal) for clause in clauses for literal in clause}:
        width = everything.bit_length()
        true_in = {literal: bits << width | bits for literal, bits in true_in.items()}
        true_in |= {variable: everything << width, -variable: everything}
        everything |= everything << width
    for clause in clauses:
        everything &= functools.reduce(int.__or__, (true_in[literal] for literal in clause), 0)
    return bool(everything)


def propagate(clauses, assumed=()):
    """The literals that are true at the fixed point, or None at a conflict."""
    false = {-literal for literal in assumed}
    if false & set(assumed):
        return None
    while True:
        before = len(false)
        for clause in clauses:
            rest = clause - false
            if not rest:
                return None
            if len(rest) == 1:
                false.add(-min(rest))
        if len(false) == before:
            return {-literal for literal in false}


class Drat:
    """The semantics of docs/checker.md, forward and one step at a time."""

    def __init__(self, clauses):
        self.clauses = [frozenset(clause) for clause in clauses]
        self.fixed = propagate(self.clauses)

    @property
    def refuted(self):
        return self.fixed is None

    def implies(self, clause):
        return propagate(self.clauses, self.fixed | {-literal for literal in clause}) is None

    def is_rat(self, clause, pivot):
        others = [other for other in self.clauses if -pivot in other]
        return -pivot not in self.fixed and all(
            self.implies({*clause, *other - {-pivot}}) for other in others
        )

    def allows(self, clause):
        return self.implies(clause) or any(self.is_rat(clause, pivot) for pivot in clause)

    def play(self, kind, clause):
        if kind == "a":
            self.clauses.append(frozenset(clause))
            self.fixed = propagate(self.clauses, self.fixed)
        elif frozenset(clause) in self.clauses:
            self.clauses.remove(frozenset(clause))


def judge_drat(clauses, steps):
    """Whether the proof is valid, and the number of its first bad step."""
    state = Drat(clauses)
    for number, (kind, clause) in enumerate(steps, 1):
        if state.refuted:
            break
        if kind == "a" and not state.allows(clause):
            return False, number
        state.play(kind, clause)
    return state.refuted, None


def follow_hints(clauses, false, hints):
    """True at a conflict, False at a bad hint, and None if the hints run out. Adds to `false`."""
    for hint in hints:
        if hint < 0:
            break
        if hint not in clauses or len(rest := set(clauses[hint]) - false) > 1:
            return False
        if not rest:
            return True
        false.add(-min(rest))
    return None


def lrat_step_follows(clauses, lemma, hints):
    def clashes(literals):
        return any(-literal in literals for literal in literals)

    false = set(lemma)
    ending = clashes(false) or follow_hints(clauses, false, hints)
    if ending is not None or not lemma:
        return bool(ending)
    groups = {-hint: hints[at + 1 :] for at, hint in enumerate(hints) if hint < 0}
    for name, other in clauses.items():
        resolvent = false | (set(other) - {-lemma[0]})
        if -lemma[0] not in other or clashes(resolvent):
            continue
        if not follow_hints(clauses, resolvent, groups.get(name, [])):
            return False
    return True


def judge_lrat(clauses, steps):
    clauses = dict(enumerate(clauses, 1))
    for number, step in enumerate(steps, 1):
        if step[0] == "d":
            clauses = {name: clause for name, clause in clauses.items() if name not in step[1]}
            continue
        _, name, lemma, hints = step
        if name in clauses or not lrat_step_follows(clauses, lemma, hints):
            return False, number
        if not lemma:
            return True, None
        clauses[name] = lemma
    return False, None
