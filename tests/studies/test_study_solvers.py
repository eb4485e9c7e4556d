"""The solvers and formulas that only a study can have, and the decisions of existing solvers."""

import numpy as np
import pytest

import contest
from contest.base.errors import InputError
from contest.config.entrants import OutputConfig
from contest.families.hidden import TwoHidden
from contest.families.revealing import Revealing
from contest.families.stream import Stream
from contest.formula.formula import false_clause
from contest.solvers.protocol import Statement
from tests.support import ROOT, entrant, write_contest


def with_study(folder, entrants, families, sweep, *, own=(), **settings):
    study = {"entrants": entrants, "families": families, "sweep": sweep, "count": 1, **settings}
    sources = {name: (ROOT / f"entrants/{name}.c").read_text() for name in own}
    sections = {"studies": {"s": study}, "compiler": {"flags": "-O1"}}
    return contest.Contest(write_contest(folder, sources, sections=sections))


def steps_in(output, variables=1, **config):
    statement = Statement(b"(1)", variables, OutputConfig(**config))
    statement.feed(output.encode())
    statement.feed(b"")
    return statement.reply(0).steps


CADICAL = "c --- [ statistics ] ------------\nc \nc fixed:        2    100.00 %  of all variables\n"
OUTPUTS = {
    "minisat": ("conflicts    : 9   (1 /sec)\ndecisions    : 704   (0.00 % random) (18 /sec)", 704),
    "cadical": (CADICAL + "c decisions:          1282    122234.94    per second", 1282),
    "cadical with none to make": (CADICAL + "c lucky:     1    100.00 %  of tried", 0),
    "kissat": ("c decisions:   1162   1.39 per conflict\nc warming_decisions:   0   0.00", 1162),
    "cryptominisat": ("c decisions    : 796   (0.00  % random)\nc decisions/conflicts : 1.14", 796),
    "picosat": ("c 738 decisions", 738),
    "zchaff": (
        "c Max Decision Level\t\t14\nc Num. of Decisions\t\t\t\t707\n"
        "c ( Stack + Vsids + Shrinking Decisions )\t645 + 62 + 0",
        707,
    ),
    "a quiet one": ("c nothing about decisions: 12", None),
}


@pytest.mark.parametrize("solver", OUTPUTS)
def test_decisions_are_read_where_solvers_print_them(solver):
    output, decisions = OUTPUTS[solver]
    assert steps_in(f"{output}\ns UNSATISFIABLE\n") == decisions


def test_an_own_pattern_comes_first_and_a_long_model_hides_nothing():
    assert steps_in("c decisions: 5\nc nodes 7\ns UNSATISFIABLE\n", steps=r"nodes (\d+)") == 7
    model = "".join(f"v {variable}\n" for variable in range(1, 20_001))
    assert steps_in(f"c decisions : 5\ns SATISFIABLE\n{model}v 0\n", 20_000) == 5


def test_python_sat_counts_decisions_and_is_not_charged_for_python(tmp_path):
    """Python needs longer to start than this limit allows."""
    learners = ["pysat-minisat22", "pysat-glucose4", "pysat-cadical153"]
    families = {"easy": {"family": "uniform", "density": 5}}
    limits = {"formula_cpu": 0.015, "key_cpu": 0}
    held = with_study(tmp_path, learners, families, {"variables": [40]}, limits=limits)
    points = held.study("s")
    assert list(points.entrant) == learners and points.confined.all()
    assert (points.median_steps > 3).all() and (points.median_seconds < 0.015).all()
    assert (held.results(history=True).init_seconds > points.median_seconds.max()).all()


def test_python_sat_keeps_to_the_limit_and_gives_models(tmp_path):
    families = {"parity": {"family": "regular-d-xorsat", "degree": 5}}
    limits = {"formula_cpu": 0.02}
    held = with_study(
        tmp_path, ["pysat-minisat22"], families, {"variables": [9, 99]}, limits=limits
    )
    assert list(held.study("s").solved) == [1, 0]
    results = held.results(history=True).sort_values("variables")
    assert list(results.verdict) == ["correct", "timeout"] and results.model.iloc[0] == "valid"
    assert "0.02 s" in results.reason.iloc[1]


def test_no_set_gets_a_study_solver_or_a_part_of_the_key(tmp_path):
    held = contest.Contest(write_contest(tmp_path, {"mine": entrant()}))
    with pytest.raises(InputError, match="no entrant 'pysat-minisat22'"):
        held.run(entrants=["pysat-minisat22"])
    for group in ({"family": "2-hidden", "agreement": 0.75}, {"family": "revealing"}):
        write_contest(tmp_path, {}, groups={"g": group | {"variables": 8, "density": 4}})
        with pytest.raises(InputError, match=r"unknown key 'agreement'|no family 'revealing'"):
            held.run()


@pytest.mark.parametrize(
    ("family", "agreement", "cause"),
    [
        ("uniform", 0.75, "hides no assignment"),
        ("2-hidden", 75, "agreement: .*less than or equal to 1"),
    ],
)
def test_an_agreement_needs_a_hidden_assignment_and_is_a_share(tmp_path, family, agreement, cause):
    families = {"f": {"family": family, "density": 4, "agreement": agreement}}
    with pytest.raises(InputError, match=rf"contest.yaml:.*{cause}"):
        with_study(tmp_path, ["walksat"], families, {"variables": [8]}).study("s")


def test_all_true_agrees_with_the_hidden_assignment_as_asked():
    hiding = TwoHidden(variables=200, density=8)
    plain, formula = (
        f.draw(Stream("1")) for f in (hiding, Revealing(hiding=hiding, agreement=0.75))
    )
    assert np.count_nonzero(formula.planted > 0) == 150
    assert (abs(formula.literals) == abs(plain.literals)).all()
    for model in (formula.planted, -formula.planted):
        assert false_clause(formula.to_parenthesized(), model) is None


def test_the_variants_of_walksat_differ_in_just_their_start_and_restarts(tmp_path):
    families = {
        "told": {"family": "2-hidden", "density": 4, "agreement": 1},
        "quick": {"family": "1-hidden", "density": 3},
        "slow": {"family": "regular-xorsat"},
    }
    names = ["walksat", "walksat-restarts", "walksat-from-true"]
    held = with_study(tmp_path, names, families, {"variables": [60]}, own=["walksat"])
    steps = held.study("s").set_index(["family", "entrant"]).median_steps
    assert steps["told", "walksat-from-true"] == 0 < steps["told", "walksat"]
    assert steps["quick", "walksat-restarts"] == steps["quick", "walksat"]
    assert 10_000 < steps["slow", "walksat-restarts"] != steps["slow", "walksat"]


def test_survey_needs_its_cap_on_a_dense_formula_only(tmp_path):
    families = {"f": {"family": "2-hidden", "variables": 1000}}
    names, sweep = ["survey", "survey-uncapped"], {"density": [3, 6.5]}
    held = with_study(tmp_path, names, families, sweep, own=["survey"])
    assert list(held.study("s").solved) == [1, 1, 1, 0]
