"""The formulas that `contest check` tries, from the smallest up."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations, product

import numpy as np
from pysat.solvers import Solver

from contest.base.files import BUNDLED
from contest.config.loader import CONFIG_NAME, load_config
from contest.config.sets import EASY, HARD, SetConfig
from contest.families.mixed import Mixed
from contest.families.stream import Stream
from contest.formula.formula import Answer, Formula
from contest.formula.reader import parse_formula
from contest.sets.decoys import decoy_source
from contest.sets.manifest import Manifest, read_manifest
from contest.sets.sources import find_sources

QUICK_SECONDS = 0.15
MAX_CONFLICTS = 20_000
RANDOM_CASES = 600
GROUPS = 7

Clauses = list[list[int]]


@dataclass(frozen=True)
class Case:
    formula: Formula
    known: Answer | None = None
    is_decoy: bool = False

    @classmethod
    def of(cls, clauses: Iterable[Iterable[int]]) -> "Case":
        return cls(Formula.from_clauses(clauses))

    @classmethod
    def parse(cls, text: str, source: str = "a built-in case") -> "Case":
        return cls(parse_formula(text.encode(), source))

    @cached_property
    def text(self) -> bytes:
        return self.formula.to_parenthesized()

    @cached_property
    def expected(self) -> Answer | None:
        """From python-sat; None if that would take more than a moment."""
        if self.known:
            return self.known
        with Solver(name="minisat22", bootstrap_with=self.formula.clauses()) as solver:
            solver.conf_budget(MAX_CONFLICTS)
            satisfiable = solver.solve_limited()
        return None if satisfiable is None else "sat" if satisfiable else "unsat"

    @property
    def is_tiny(self) -> bool:
        """So small that even trying every assignment takes no time."""
        return self.formula.highest_variable <= 10 and len(self.formula.literals) <= 400


_SMALL = """
    (1,2)(-1,2)(1,-2)(-1,-2)  (-1,2,-3)(4,-1)(2)(103,103,2)
    (1)  (-1)  (1)(-1)  (-1)(1)  (1)(1)  (2)  (1)(2)(-3)  (1)(-1,2)(-2,3)(-3)  (-3,2)(-2,1)(3)
    (1,1)  (1,1)(-1,-1)  (1,1,1)(-1,2,2)(-2)  (1,2,1)(-1)(-2,-2,3)  (1,2)(1,2)(-1)(-2)
    (1,-1)  (-1,1)(2,-2)  (1,-1)(1)  (1,-1)(-1)  (1,2,-1)(-2)  (2,-2,1)(-1)(3)(-3)  (1,-1,1)(2)
    (1,2)  (-1,-2)  (1,2)(-1,-2)  (1,2,3)(-1)(-2)  (1,2,3)(-1)(-2)(-3)  (9)(-10)(10,-9,1)
    (1000)  (-1000)  (1000)(-1000)  (999,1000)(-999)  (1,1000)(-1,1000)(1,-1000)(-1,-1000)
    (99)(-100)(100,-99,101)  (127)(-128)(255)(-256)(257,-1)(1)  (1)(-257)(513)(-769)(-65)(-33)
"""


def examples_and_edges() -> Iterator[Case]:
    yield from map(Case.parse, _SMALL.split())
    for size in (3, 4, 8):
        every_clause = [list(c) for c in product(*((v, -v) for v in range(1, size + 1)))]
        yield from (Case.of(every_clause), Case.of(every_clause[1:]), Case.of(every_clause[:-1]))
    holes, pigeons = range(4), [[4 * pigeon + hole + 1 for hole in range(4)] for pigeon in range(5)]
    apart = [
        [-one[hole], -other[hole]] for one, other in combinations(pigeons, 2) for hole in holes
    ]
    yield Case.of(pigeons + apart)


def large_edges() -> Iterator[Case]:
    """Long clauses and deep searches, which are easy but overrun small tables."""
    for length in (100, 300, 1000):
        long_clause = list(range(1, length + 1))
        yield Case.of([long_clause])
        yield Case.of([long_clause, *([-v] for v in long_clause[:-1])])
        yield Case.of([long_clause, *([-v] for v in long_clause)])
    yield Case.of([[1] * 99 + [2], [-1] * 100])
    chain = [[-v, v + 1] for v in range(1, 1000)]
    yield Case.of([[1], *chain])
    yield Case.of([[1], *chain, [-1000]])
    yield Case.of([sign * v, sign * (v + 1)] for v in range(1, 1000, 2) for sign in (1, -1))
    # Each pair has one model of four, so a search backs up once at many of its 500 levels.
    signs = Stream("check/pairs").signs(1000).tolist()
    pairs = [(v * signs[v - 1], (v + 1) * signs[v]) for v in range(1, 1000, 2)]
    yield Case.of(clause for x, y in pairs for clause in ([x, y], [x, -y], [-x, y]))


def random_cases(seed: int) -> Iterator[Case]:
    """Near the threshold, where both answers occur, growing from 2 to 24 variables."""
    for number in range(RANDOM_CASES):
        stream = Stream(f"check/{seed}/{number}")
        variables = 2 + number * 23 // RANDOM_CASES
        shortest, longest, density = [
            (1, 3, 1.5),
            (2, 2, 1.5),
            (2, 4, 3.5),
            (3, 3, 4.6),
            (2, 6, 6),
        ][number % 5]
        clauses = max(1, round(variables * density * (0.6 + 0.8 * stream.fractions(1)[0])))
        family = Mixed(
            variables=variables,
            clauses=clauses,
            short_min=shortest,
            short_max=longest,
            long_share=0,
        )
        formula = family.draw(stream)
        if number % 7 == 6:  # the same kind of formula, with its variables spread up to 1000
            names = np.concatenate([[0], stream.permutation(1000)[:variables] + 1])
            spread = np.sign(formula.literals) * names[np.abs(formula.literals)]
            formula = Formula(spread.astype(np.int32), 1000)
        yield Case(formula)


@cache
def shipped_set(name: str) -> tuple[SetConfig, Manifest]:
    manifest = read_manifest(BUNDLED / "formulas" / name)
    assert manifest
    return load_config(BUNDLED / CONFIG_NAME).sets[name], manifest


def group_cases(name: str, per_answer: int) -> Iterator[Case]:
    """Satisfiable and unsatisfiable formulas from each group of a shipped set, groups in turn."""
    config, manifest = shipped_set(name)
    sources = find_sources(config, manifest.seed, BUNDLED).formulas
    for place, answer, group in product(range(per_answer), ("sat", "unsat"), manifest.groups):
        entry = [e for e in manifest.formulas if (e.group, e.key.answer) == (group, answer)][place]
        yield Case(sources[entry.group, entry.name].formula(), entry.key.answer)


def decoy_cases() -> Iterator[Case]:
    """The shipped decoys of `hard`. Those of 3-SAT, on which a guesser tires soonest, lead."""
    config, manifest = shipped_set(HARD)
    for entry in manifest.decoys:
        yield Case(decoy_source(config, manifest.seed, entry).formula(), "sat", is_decoy=True)


@dataclass(frozen=True)
class Phase:
    name: str
    cases: list[Case]
    seconds: float  # after which the rest is left out, so that a slow solver meets every phase
    at_least: int = 0  # cases that are tried however long they take
    seconds_each: float = QUICK_SECONDS
    shows_proofs: bool = True  # whether it is worth repeating with proofs


@cache  # for a server, which checks one submission after another
def all_phases(seed: int) -> list[Phase]:
    return [
        Phase("examples and edge cases", list(examples_and_edges()), 2.0),
        Phase("random formulas", list(random_cases(seed)), 1.5),
        Phase("long clauses and deep searches", list(large_edges()), 1.0, 4),
        Phase("the easy set's groups", list(group_cases(EASY, 3)), 1.5, GROUPS),
        Phase("the hard set's groups", list(group_cases(HARD, 1)), 1.0, GROUPS, shows_proofs=False),
        Phase("decoys", list(decoy_cases()), 1.0, 2, seconds_each=0.5, shows_proofs=False),
    ]
