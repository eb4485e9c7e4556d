import gzip
import itertools
import json
import re

import pytest

import contest
from tests.support import GROUPS, ROOT, entrant, write_contest

SYNTAX = re.compile(r"(\(-?[1-9]\d*(,-?[1-9]\d*)*\))+")


def manifest(folder, name="easy"):
    return json.loads((folder / f"formulas/{name}/manifest.json").read_text())


def satisfiable(path):
    clauses = list(contest.read_formula(path).clauses())
    choices = itertools.product(*((v, -v) for v in range(1, 9)))
    return any(all(set(clause) & set(true) for clause in clauses) for true in choices)


@pytest.mark.parametrize("name", ["easy", "hard", "certified", "xorsat", "hidden"])
def test_a_shipped_set_regenerates_to_its_hashes_and_models(tmp_path, name):
    table = contest.init(tmp_path).generate(name)
    assert manifest(tmp_path, name) == manifest(ROOT, name)
    assert table.expected.notna().all()
    assert all(SYNTAX.fullmatch(path.read_text()) for path in table.path[::20])
    for key in (formula["key"] for formula in manifest(ROOT, name)["formulas"]):
        assert key["model"] if key["answer"] == "sat" else key["proof"]


def test_keys_agree_with_brute_force(tmp_path):
    groups = {name: group | {"count": 15} for name, group in GROUPS.items()}
    table = contest.Contest(write_contest(tmp_path, {}, groups=groups)).generate(
        "easy", confirm=True
    )
    assert list(table.expected == "sat") == [satisfiable(path) for path in table.path]
    assert table.path[0] == tmp_path / "formulas/easy/k2/01.txt"
    assert "minisat22" in str(manifest(tmp_path))


def test_a_private_draw_lasts_until_the_configured_seed_changes(tmp_path):
    held = contest.Contest(write_contest(tmp_path, {}))
    public, private = held.generate("easy").sha256, held.generate("easy", seed=7).sha256
    assert set(public).isdisjoint(private)
    assert held.generate("easy").sha256.equals(private)
    write_contest(tmp_path, {}, groups=GROUPS | {"k3": GROUPS["k3"] | {"count": 6}})
    assert list(held.generate("easy").sha256[:8]) == list(private)
    write_contest(tmp_path, {}, seed=8)
    held.generate("easy")
    assert manifest(tmp_path)["seed"] == 8
    assert not (tmp_path / "formulas/easy/k3/06.txt").exists()


def test_edited_parameters_never_keep_a_stale_key(tmp_path):
    for clauses, answer in ((3, "sat"), (200, "unsat"), (3, "sat")):
        write_contest(tmp_path, {}, groups={"g": GROUPS["k3"] | {"clauses": clauses}})
        assert set(contest.Contest(tmp_path).generate("easy").expected) == {answer}


@pytest.mark.parametrize("use", ["generate", "run"])
def test_tampered_text_is_restored(tmp_path, caplog, use):
    held = contest.Contest(write_contest(tmp_path, {"a": entrant()}))
    path = held.generate("easy").path[0]
    original = path.read_bytes()
    path.write_text("(1)")
    getattr(held, use)("easy")
    assert path.read_bytes() == original and "does not match its hash" in caplog.text


@pytest.mark.parametrize(
    ("pattern", "replacement", "words"),
    [
        (r'"model":"[01]+"', '"model":"0"', "does not satisfy"),
        (r'"sha256":"\w', '"sha256":"x', "hash"),
        (r'"version": 2', '"version": 99', "version 99"),
        (r'"group":"k2"', '"group":"../k2"', "group"),
        (r"\]\}\n", "", "damaged"),
    ],
)
def test_a_damaged_manifest_is_named(tmp_path, pattern, replacement, words):
    held = contest.Contest(write_contest(tmp_path, {}))
    held.generate("easy")
    path = tmp_path / "formulas/easy/manifest.json"
    path.write_text(re.sub(pattern, replacement, path.read_text()))
    with pytest.raises(contest.InputError, match=words) as caught:
        held.generate("easy")
    assert "manifest.json" in str(caught.value)


def test_a_group_of_files(tmp_path):
    files = {
        "a/plain.cnf": b"p cnf 1 1\n1 0\n%\n0\n",
        "a/twin.cnf.gz": gzip.compress(b"p cnf 1 2\n1 0\n-1 0\n"),
        "b/twin.txt": b"(1, 2) (-1)\n",
        "b/with empty clause.cnf": b"p cnf 1 2\n1 0\n0\n",
        "b/without clauses.cnf": b"p cnf 0 0\n",
    }
    for name, data in files.items():
        (tmp_path / "cnf" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "cnf" / name).write_bytes(data)
    held = contest.Contest(write_contest(tmp_path, {}, groups={"own": {"files": "cnf/**/*"}}))
    table = held.generate("easy")
    assert list(table.formula[:3]) == ["plain", "twin~1", "twin~2"]
    assert list(table.expected) == ["sat", "unsat", "sat", "unsat", "sat"]
    assert all(SYNTAX.fullmatch(path.read_text()) for path in table.path)
    (tmp_path / "cnf/a/plain.cnf").write_text("1 0 -1 0")
    assert held.generate("easy").expected[0] == "unsat"
    (tmp_path / "cnf/a/plain.cnf").write_text("p cnf 1 2\n1 0\n")
    with pytest.raises(contest.InputError, match=r"plain\.cnf:\d"):
        held.generate("easy")


def test_a_pattern_that_matches_nothing(tmp_path):
    with pytest.raises(contest.InputError, match="no file matches"):
        contest.Contest(write_contest(tmp_path, {}, groups={"g": {"files": "*.cnf"}})).generate(
            "easy"
        )


def test_a_formula_too_hard_for_the_key_stays_in_and_is_tried_once(tmp_path, caplog):
    groups = {"g": {"family": "uniform", "count": 1, "variables": 600, "density": 4.4}} | GROUPS
    held = contest.Contest(write_contest(tmp_path, {}, groups=groups, limits={"key_cpu": 0.2}))
    assert list(held.generate("easy", jobs=1).expected.isna()) == [True] + [False] * 8
    assert "stays in" in caplog.text
    caplog.clear()
    held.generate("easy")
    assert not caplog.text


def test_keys_are_certified_where_bitwise_applies(tmp_path):
    (tmp_path / "wide.txt").write_text("(1500,1)(1500,-1)(-1500,1)(-1500,-1)")
    groups = {"k3": GROUPS["k3"], "wide": {"files": "wide.txt"}}
    table = contest.Contest(write_contest(tmp_path, {}, groups=groups)).generate("easy")
    ways = set(zip(table.group, table.expected, table.known_by, strict=True))
    assert ways == {("k3", "sat", "model"), ("k3", "unsat", "proof"), ("wide", "unsat", "solver")}
