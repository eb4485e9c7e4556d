"""Sets on which an unsatisfiable answer counts only with a checked proof."""

import gzip
import json
import shutil

import pytest

import contest
from tests.support import (
    FORMULAS,
    GROUPS,
    PROVER,
    STARTER,
    by_entrant,
    cli,
    entrant,
    prover,
    write_contest,
)

# Propagation alone refutes none of these, so each needs a real proof.
K3 = {"k3": GROUPS["k3"]}
ALL_SIGNS = "(1,2,3)(1,2,-3)(1,-2,3)(1,-2,-3)(-1,2,3)(-1,2,-3)(-1,-2,3)(-1,-2,-3)"


def last_results(held):
    return by_entrant(held.results().drop_duplicates("entrant", keep="last"))


def test_each_way_of_giving_a_proof_gets_its_verdict(tmp_path):
    def writes(text):
        return entrant(top=PROVER, answer=f"solve(formula) || ({text}, 0)")

    entrants = {
        "proves": prover(),
        "closes_the_stream": prover("fclose(proof)"),
        "writes_to_the_descriptor": prover('(fflush(proof), write(fileno(proof), "0\\n", 2))'),
        "has_no_proofs": entrant(),
        "writes_nothing": writes("0"),
        "claims_the_empty_clause": writes('fputs("0\\n", proof)'),
        "writes_junk": writes('fputs("\\033[2J hello", proof)'),
        "writes_too_much": writes('fprintf(proof, "%99999d", 0)'),
        "guesses": entrant(top=PROVER, answer="refute()"),
    }
    limits = {"proof_size": "64 KiB"}
    held = contest.Contest(
        write_contest(tmp_path, entrants, groups=K3, require_proof=True, limits=limits)
    )
    board, last = by_entrant(held.run()), last_results(held)
    assert set(board.index[board.status == "finished"]) == set(list(entrants)[:3])
    assert set(held.results(entrants="proves").query("answer == 'unsat'").proof) == {"valid"}
    expected = {
        "has_no_proofs": ("unknown", "none", "gave no proof"),
        "writes_nothing": ("unknown", "none", "gave no proof"),
        "claims_the_empty_clause": ("wrong", "invalid", "step 1"),
        "writes_junk": ("wrong", "invalid", "proof is rejected"),
        "writes_too_much": ("unknown", "unchecked", "size limit of 64 KiB"),
        "guesses": ("wrong", "invalid", "the formula is satisfiable"),
    }
    for name, (verdict, proof, words) in expected.items():
        assert (last.verdict[name], last.proof[name]) == (verdict, proof), name
        assert words in last.reason[name], name


def test_no_proof_is_asked_for_where_none_is_wanted(tmp_path):
    source = entrant(top="void sat_proof(FILE *proof) { abort(); }")
    held = contest.Contest(write_contest(tmp_path, {"a": source}))
    assert held.run().solved[0] == FORMULAS and set(held.results().proof) == {"none"}


def test_a_proof_settles_a_formula_without_a_key(tmp_path):
    settings = {"groups": K3, "limits": {"key_cpu": 0}}
    sets = {"easy": settings, "certified": settings | {"require_proof": True}}
    field = {"honest": entrant(), "yes": entrant(answer="1")}
    held = contest.Contest(write_contest(tmp_path, field, sets=sets))
    assert held.run("easy").provisional.all()
    write_contest(tmp_path, {"prover": prover()}, sets=sets)
    held.run("certified", "prover")
    board = by_entrant(held.leaderboard("easy"))
    assert (board.status["yes"], board.unconfirmed["honest"]) == ("disqualified", 0)
    assert not board.provisional.any()


def test_a_proof_beats_the_key_loudly(tmp_path, caplog):
    held = contest.Contest(write_contest(tmp_path, {"a": prover()}, require_proof=True))
    held.generate("easy")
    path = tmp_path / "formulas/easy/manifest.json"
    manifest = json.loads(path.read_text())
    next(f for f in manifest["formulas"] if f["key"]["answer"] == "unsat")["key"] = {
        "answer": "sat"
    }
    path.write_text(json.dumps(manifest))
    assert held.run().solved[0] == FORMULAS
    assert "THE ANSWER KEY IS WRONG" in caplog.text


@pytest.mark.parametrize(
    ("limits", "words"),
    [({"check_cpu": 1e-6}, "its time limit"), ({"check_memory": "8 MiB"}, "its memory limit")],
)
def test_a_check_that_runs_out_is_unknown(tmp_path, limits, words):
    padding = 'for (int i = 0; i < 1 << 20; i++) fprintf(proof, "1 -1 %d 0\\n", 9 + i);'
    source = entrant(top=PROVER, answer=f"solve(formula) || ({{ {padding} refute(); }})")
    held = contest.Contest(
        write_contest(tmp_path, {"a": source}, groups=K3, require_proof=True, limits=limits)
    )
    row = held.run().iloc[0]
    assert row.verdict == "unknown" and words in row.reason


def test_real_solvers_write_to_the_word_proof(tmp_path):
    commands = {
        "binary": "cadical -q {cnf} {proof}",
        "text": "cadical -q --no-binary {cnf} {proof}",
        "rup": "picosat '-R {proof}' {cnf}",
        "silent": "cadical -q {cnf}",
        "link": """sh -c 'ln -s "$0" "$1"; exec cadical -q "$0"' {cnf} {proof}""",
    }
    if not (shutil.which("cadical") and shutil.which("picosat")):
        pytest.skip("cadical and picosat are not installed")
    sections = {"entrants": {name: {"command": words} for name, words in commands.items()}}
    sets = {"easy": {"groups": K3}, "certified": {"groups": K3, "require_proof": True}}
    held = contest.Contest(write_contest(tmp_path, {}, sets=sets, sections=sections))
    assert set(held.run("easy").status) == {"finished"}
    board = by_entrant(held.run("certified"))
    assert set(board.index[board.status == "finished"]) == {"binary", "text", "rup"}
    assert set(board.verdict.dropna()) == {"unknown"}


@pytest.mark.parametrize(
    ("script", "status"),
    [
        ('grep -q "^p cnf" "$1" && grep -q " 0 .* 0$" "$2" && echo s VERIFIED UNSAT', "finished"),
        ("echo s TIMEOUT", "aborted"),
        ("echo s NOT VERIFIED", "aborted"),
    ],
)
def test_a_second_checker_must_agree(tmp_path, script, status):
    sections = {"second_checker": "sh second.sh {cnf} {lrat}"}
    write_contest(tmp_path, {"a": prover()}, groups=K3, require_proof=True, sections=sections)
    (tmp_path / "second.sh").write_text(script)
    row = contest.Contest(tmp_path).run().iloc[0]
    assert row.status == status and (status == "finished" or script[5:] in row.reason)


def test_verify(tmp_path):
    (tmp_path / "f.txt").write_text(ALL_SIGNS)
    good = b"1 2 0\n1 0\n2 0\n0\n"
    (tmp_path / "good.drat.gz").write_bytes(gzip.compress(good))
    (tmp_path / "cut.gz").write_bytes(gzip.compress(good)[:-9])
    (tmp_path / "bad").write_text("1 2 0\n0\n")
    (tmp_path / "empty").touch()
    assert cli(tmp_path, "verify", "f.txt", "good.drat.gz").stdout == "s VERIFIED\n"
    assert cli(tmp_path, "verify", "f.txt", "/dev/stdin", input=good.decode()).stdout
    refusal = cli(tmp_path, "verify", "f.txt", "bad", expect=1).stdout
    assert "step 2" in refusal and "s VERIFIED" not in refusal
    formula = contest.read_formula(tmp_path / "f.txt")
    assert contest.verify(formula, tmp_path / "good.drat.gz")
    assert contest.verify(formula, tmp_path / "empty") == contest.Verification(
        False, "the proof has no step"
    )
    for name in ("missing", "cut.gz", "."):
        with pytest.raises(contest.InputError, match="cannot read"):
            contest.verify(formula, tmp_path / name)


def test_solve_keeps_a_checked_proof(tmp_path):
    (tmp_path / "f.txt").write_text(ALL_SIGNS)
    (tmp_path / "a.c").write_text(STARTER)
    (tmp_path / "b.c").write_text(entrant())
    cli(tmp_path, "solve", "f.txt", "--entrant", "a.c", "--proof", "p", expect=20)
    assert contest.verify(tmp_path / "f.txt", tmp_path / "p")
    assert (
        "no proof"
        in cli(tmp_path, "solve", "f.txt", "--entrant", "b.c", "--proof", "q", expect=1).stderr
    )
