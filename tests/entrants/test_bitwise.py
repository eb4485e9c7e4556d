"""bitwise on each of its vector paths: answers against python-sat, and proofs by our checker."""

import platform
from contextlib import closing
from itertools import product

import pytest

import contest
from contest.base.cancellation import Cancellation
from contest.building.setup import BuildSetup
from contest.checking.cases import Case, examples_and_edges, group_cases, large_edges, random_cases
from contest.checking.trial import Subject, Trial
from contest.config.schema import CompilerConfig
from contest.field.entrants import SourceEntrant
from contest.sandbox.confinement import Sandbox
from contest.sandbox.machine import cpu_features
from tests.support import ROOT

BITWISE = ROOT / "entrants/bitwise.c"

# Each code path, and the CPU feature that it needs.
PATHS = {
    "-march=icelake-server": "avx512_vpopcntdq",
    "-march=x86-64-v4": "avx512vl",
    "-march=x86-64-v3": "avx2",
    "-march=x86-64": "sse2",
}

LEARNER_ALONE = """
    #include "bitwise/learner.h"
    void init_sat(void) {}
    void sat_proof(FILE *stream) { proof.stream = stream; }
    int sat_value(int variable) { return model[variable - 1] ? 1 : -1; }
    int sat(char *text) {
      parse(text);
      normalize();
      start_learner(true);
      Answer answer = run_learner(1L << 40);
      close_proof();
      return answer == SATISFIABLE;
    }
"""


def require(flags):
    if platform.machine() != "x86_64" or PATHS[flags] not in cpu_features().split():
        pytest.skip(f"this processor cannot run {flags}")


def assert_solves(cases, flags, *, with_proofs, path=BITWISE):
    compiler = CompilerConfig(flags=f"{flags} -O1", cpu=90)
    # A build with sanitizers takes long, so only the most common path gets one.
    is_rare = flags in PATHS and flags != "-march=x86-64-v3"
    setup = BuildSetup(compiler, Sandbox(), sanitizers="" if is_rare else "address,undefined")
    subject = Subject(SourceEntrant.read(path), setup, Cancellation(), 20, with_proofs=with_proofs)
    with closing(Trial(subject, cases)) as trial:
        assert trial.put_all(cases, 20) is None
        assert trial.take_count("all", len(cases)).answered == len(cases)


def uniform(length, variables, clauses, seed=1):
    drawn = contest.draw("uniform", seed=seed, length=length, variables=variables, clauses=clauses)
    return list(drawn.clauses())


def parity_rings(size):
    """Two rings of equations that share their third variables. DPLL needs 2^size nodes."""
    for ring, place, signs in product((0, size), range(size), product((1, -1), repeat=3)):
        variables = (ring + place + 1, ring + (place + 1) % size + 1, 2 * size + place + 1)
        if (signs.count(1) % 2 == 0) == (ring + place == 0):
            yield [sign * variable for sign, variable in zip(signs, variables, strict=True)]


@pytest.fixture(scope="module")
def unusual_trees():
    """What the sets lack, for each way of starting, branching and propagating."""
    shorter = [*uniform(1, 160, 2), *uniform(2, 160, 30), [5, -5, 6], [7, 7, 8]]
    spread = [
        [literal * 6 + (40 if literal > 0 else -40) for literal in clause]
        for clause in uniform(3, 160, 740)
    ]
    # The walk ignores long clauses, so these, which one assignment in 512 meets, are for the tree.
    hidden = [[*range(161, 170)], *([-v, s * 170] for v in range(161, 169) for s in (1, -1))]
    forced = [
        [*range(161, 169), *(sign * v for sign, v in zip(signs, range(171, 180), strict=True))]
        for signs in list(product((1, -1), repeat=9))[1:]
    ]
    formulas = [
        uniform(3, 160, 660) + shorter + uniform(12, 160, 20),
        spread,
        uniform(3, 160, 560) + hidden + forced,
        uniform(3, 130, 600),
        uniform(9, 12, 6000),
    ]
    beyond_python_sat = [uniform(4, 120, 2600), parity_rings(40)]  # their proofs are checked
    return [
        *(Case.of(clauses) for clauses in formulas),
        *(Case(Case.of(clauses).formula, "unsat") for clauses in beyond_python_sat),
    ]


@pytest.mark.parametrize("flags", PATHS)
def test_every_path(flags, unusual_trees):
    require(flags)
    small = [*examples_and_edges(), *large_edges(), *list(random_cases(seed=7))[::3]]
    assert_solves([*small, *group_cases("easy", 2)], flags, with_proofs=False)
    assert_solves([*group_cases("hard", 1), *unusual_trees[:-1]], flags, with_proofs=False)
    assert_solves([*unusual_trees, *group_cases("easy", 1)], flags, with_proofs=True)
    if flags == "-march=x86-64-v3":
        odd = [*examples_and_edges(), *large_edges(), *list(random_cases(seed=8))[::7]]
        assert_solves(odd, flags, with_proofs=True)


def test_the_learner_proves_on_its_own(tmp_path):
    path = tmp_path / "learner.c"
    path.write_text(LEARNER_ALONE)
    long_enough_to_forget = Case(
        contest.draw("uniform", seed=1, variables=180, clauses=800), "unsat"
    )
    assert_solves(
        [*examples_and_edges(), long_enough_to_forget], "-O1", with_proofs=True, path=path
    )


def test_optimised_for_avx2_it_solves_the_easy_set(tmp_path):
    require("-march=x86-64-v3")
    held = contest.init(tmp_path)
    config = tmp_path / "contest.yaml"
    config.write_text(config.read_text().replace("-march=native", "-march=x86-64-v3"))
    assert held.run("easy", "bitwise").solved[0] == 280


def test_earlier_calls_change_neither_steps_nor_model():
    solver = contest.load(BITWISE)

    def outcome(formula):
        return solver.sat(formula), solver.steps, solver.model

    formulas = [case.formula for case in group_cases("hard", 1)]
    formulas.append(contest.draw("uniform", seed=1, variables=300, clauses=1290))
    forwards = [outcome(formula) for formula in formulas]
    assert [outcome(formula) for formula in reversed(formulas)] == forwards[::-1]
