"""The bundled entrants, against python-sat and against the easy set's key."""

import os
import shutil
import subprocess

import pytest

import contest
from contest.base.cancellation import Cancellation
from contest.building.setup import BuildSetup
from contest.checking.cases import examples_and_edges, large_edges, random_cases
from contest.checking.trial import Subject, first_fault
from contest.config.schema import CompilerConfig
from contest.field.entrants import SourceEntrant
from contest.sandbox.confinement import Sandbox
from tests.support import ROOT, by_entrant

FINALISTS = ["boehm", "stamm", "eisele", "doerre", "pretolani", "purdom"]
INCOMPLETE = ["walksat", "adaptnovelty", "survey", "unitclause"]


def source(name):
    return ROOT / "entrants" / f"{name}.c"


def sanitized_fault(name, cases):
    setup = BuildSetup(
        CompilerConfig(flags="-march=native", cpu=90), Sandbox(), sanitizers="address,undefined"
    )
    subject = Subject(SourceEntrant.read(source(name)), setup, Cancellation(), 20)
    return first_fault(subject, cases, 20)


@pytest.fixture(scope="module")
def cases():
    return [*examples_and_edges(), *large_edges(), *random_cases(seed=7)]


@pytest.mark.parametrize("name", [*FINALISTS, "gauss", "template/starter"])
def test_complete_solvers_under_sanitizers(name, cases):
    assert sanitized_fault(name, cases) is None


@pytest.mark.parametrize("name", INCOMPLETE)
def test_incomplete_solvers_under_sanitizers(name, cases):
    satisfiable = [case for case in cases if case.expected == "sat"]
    assert sanitized_fault(name, satisfiable) is None
    solver = contest.load(source(name))
    assert solver.sat("(1,2)(-1,2)(1,-2)(-1,-2)") is None
    assert solver.sat(contest.draw("1-hidden", variables=2000, density=1.0)) is True


@pytest.fixture(scope="module")
def easy(tmp_path_factory):
    held = contest.init(tmp_path_factory.mktemp("easy"))
    held.run("easy")
    return held


@pytest.mark.xdist_group("easy")
def test_the_default_field_solves_the_easy_set(easy):
    board = by_entrant(easy.leaderboard())
    assert set(board.index) == {*FINALISTS, "bitwise", "gauss"}
    assert set(board.solved) == {280}
    assert set(easy.results().query("answer == 'sat'").model) == {"valid"}
    assert easy.leaderboard("easy", compare=1992).cpu_seconds.count() == 6


@pytest.mark.xdist_group("easy")
def test_the_finalists_search_as_their_originals_are_known_to(easy):
    refutations = easy.results().query("expected == 'unsat'")
    boehm = refutations.query("entrant == 'boehm'").groupby("group", sort=False).steps.median()
    original = [608, 632, 532, 455, 327, 275, 138]  # Böhm's own program, on another draw
    assert (boehm / original).between(1 / 1.5, 1.5).all()
    decisions = refutations.groupby("entrant").steps.sum()
    assert decisions["stamm"] < decisions["boehm"] and decisions["doerre"] < decisions["eisele"]
    assert decisions[FINALISTS].nunique() == 6


def test_doerre_refutes_2_sat_without_a_decision():
    solver = contest.load(source("doerre"))
    for seed in range(20):
        assert not solver.sat(
            contest.draw("uniform", seed=seed, length=2, variables=500, density=1.6)
        )
        assert solver.steps == 0


def test_gauss_needs_no_decision_where_elimination_finds_the_one_model():
    solver = contest.load(source("gauss"))
    formula = contest.draw("regular-xorsat", variables=500, unique=True)
    assert solver.sat(formula) and solver.steps == 0
    assert solver.model == [v * int(formula.planted[v]) for v in range(1, 501)]


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_they_build_without_warnings(compiler):
    if not shutil.which(compiler):
        pytest.skip(f"{compiler} is not installed")
    flags = ["-std=gnu17", "-O1", "-march=native", "-Wall", "-Wextra", "-Werror"]
    flags += ["-c" if compiler == "gcc" else "-fsyntax-only"]  # only gcc warns as it optimises
    for path in [*ROOT.glob("entrants/*.c"), source("template/starter")]:
        words = [
            compiler,
            *flags,
            "-include",
            ROOT / "harness/sat.h",
            f"-I{ROOT}/harness",
            "-o",
            os.devnull,
            path,
        ]
        done = subprocess.run(words, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
