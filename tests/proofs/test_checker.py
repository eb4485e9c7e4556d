"""The checker on the corpus, on real solvers' proofs, and at its limits."""

import random
import resource
import shutil
import subprocess
from pathlib import Path

import pytest
from pysat.examples.genhard import PHP

from tests.proofs.checker_support import (
    MANY_VARIABLES,
    Outcome,
    binary_drat,
    binary_lrat,
    check,
    dimacs,
    judge_lrat,
    read_lrat,
    run_checker,
    text_drat,
)

CORPUS = sorted(Path(__file__).with_name("corpus").iterdir())
SQUARE = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
SOLVERS = {
    "cadical -q {cnf} {proof}": "binary DRAT",
    "cadical -q --no-binary {cnf} {proof}": "text DRAT",
    "picosat -R {proof} {cnf}": "RUP",
    "cryptominisat5 {cnf} {proof}": "FRAT",
}


def limit(kind, amount):
    return lambda: resource.setrlimit(kind, (amount, amount))


LITTLE_MEMORY = limit(resource.RLIMIT_AS, 16 << 20)


@pytest.mark.parametrize("path", CORPUS, ids=lambda path: path.name)
def test_corpus(tmp_path, path):
    """Two comments in each proof give its formula and what the checker must say."""
    formula, expected = (line.split(": ", 1)[1] for line in path.read_text().splitlines()[:2])
    clauses = [list(map(int, clause.split())) for clause in formula.split(" 0")[:-1]]
    for proof in (path.read_bytes(), path.read_bytes().replace(b"\n", b"\r\n")):
        outcome = check(tmp_path, clauses, proof, preexec_fn=LITTLE_MEMORY)
        assert (outcome.reason or "verified") == expected
        assert outcome.status == (expected != "verified")
        assert outcome.format.endswith(path.suffix[1:].upper())
    if outcome.verified:
        assert judge_lrat(clauses, read_lrat(tmp_path / "out.lrat")) == (True, None)


@pytest.mark.parametrize("proof", [b"", b"\n \r\n", b"c nothing\n", b"%RUPD32 2 4   \n"])
def test_no_step(tmp_path, proof):
    assert check(tmp_path, SQUARE, proof).status == 2
    assert check(tmp_path, [], proof).status == 2
    assert check(tmp_path, [[1, 1], [-1, 2], [-2, -1]], proof).verified
    assert check(tmp_path, [[1, 2], []], proof).verified


@pytest.mark.parametrize(
    ("proof", "reason"),
    [
        (b"a\x02", "step 1 (byte 1) cannot be read: the file ends before its closing 0"),
        (b"a\x06\x00x", "step 2 (byte 4) cannot be read: it begins with neither a nor d"),
        (b"a\x82\x80\x80\x80\x20\x00", "step 1 (byte 1) cannot be read: a number is too large"),
        (b"a" + b"\x80" * 20 + b"\x00", "step 1 (byte 1) cannot be read: a number is too large"),
        (b"o\x01\x02\x04\x00", "the proof is in FRAT, which is not accepted: write DRAT or LRAT"),
    ],
)
def test_malformed_binary(tmp_path, proof, reason):
    assert check(tmp_path, SQUARE, proof).reason == reason


def test_binary_that_looks_like_another_format(tmp_path):
    # As bytes, this deletion is the line "d 1 0".
    proof = binary_drat([("d", [16, -24, 16, 24, 5]), ("a", [1]), ("a", [])])
    assert proof.startswith(b"d 1 0\n")
    assert check(tmp_path, SQUARE, proof) == Outcome(0, "binary DRAT", "")

    # Deletions look the same in both, and so does a list of hints that begins with clause 50.
    steps = [("d", [99])] * 100 + [("a", 51, [1], [50, 2]), ("a", 52, [], [51, 3, 4])]
    outcome = check(tmp_path, SQUARE + [[1, 2]] * 46, binary_lrat(steps))
    assert outcome == Outcome(0, "binary LRAT", "")


def test_numbers_of_every_length(tmp_path):
    """They cross the end of the read buffer at many places, and must come out unchanged."""
    rng = random.Random(1)
    names = {rng.randrange(3, 2 ** rng.randint(2, 31)) for _ in range(12_000)}
    names = [rng.choice([name, -name]) for name in names]
    clauses = [*([*clause, *names] for clause in SQUARE[:2]), *SQUARE[2:]]
    clauses += [[-name, 1] for name in names]
    steps = [("a", [1, *names]), ("a", [1]), ("a", [])]
    for write in (text_drat, binary_drat):
        assert check(tmp_path, clauses, write(steps)).verified
        assert judge_lrat(clauses, read_lrat(tmp_path / "out.lrat")) == (True, None)


def test_repeats_are_gone_from_the_lrat_proof(tmp_path):
    """cake_lpr does not see that (1,1) is a unit."""
    assert check(tmp_path, [[1, 2, 2], *SQUARE[1:]], b"1 1 0\n").verified
    assert read_lrat(tmp_path / "out.lrat")[:2] == [("a", 5, [1, 2], [1]), ("d", [1])]


def test_tautologies_are_gone_from_the_lrat_proof(tmp_path):
    assert check(tmp_path, SQUARE, b"5 1 -1 0 0\n6 1 0 5 1 2 0\n7 0 6 3 4 0\n").verified
    assert read_lrat(tmp_path / "out.lrat")[0] == ("a", 6, [1], [1, 2])


def test_every_resolvent_is_named_in_the_lrat_proof(tmp_path):
    proof = b"5 3 -1 0 0\n6 -3 1 0 0\n7 1 0 1 2 0\n8 0 7 3 4 0\n"
    assert check(tmp_path, SQUARE, proof).verified
    assert read_lrat(tmp_path / "out.lrat")[1] == ("a", 6, [-3, 1], [-5])


@pytest.mark.parametrize("padding", [[], [MANY_VARIABLES]], ids=["matrices", "watch lists"])
@pytest.mark.parametrize("command", SOLVERS)
def test_real_solvers(tmp_path, command, padding):
    if not shutil.which(command.split()[0]):
        pytest.skip("the solver is not installed")
    clauses = PHP(6).clauses + padding
    formula, proof, lrat = (tmp_path / name for name in ("f.cnf", "proof", "lrat"))
    formula.write_text(dimacs(clauses))
    words = [word.format(cnf=formula, proof=proof) for word in command.split()]
    assert subprocess.run(words, capture_output=True).returncode == 20

    outcome = run_checker(formula, proof, lrat)
    assert outcome.format == SOLVERS[command]
    assert outcome.verified == (outcome.format != "FRAT")
    if not outcome.verified:
        return
    assert judge_lrat(clauses, read_lrat(lrat)) == (True, None)
    assert run_checker(formula, lrat).verified
    # Without any one of its clauses, the formula is satisfiable.
    for at in range(0, 133, 19):
        formula.write_text(dimacs([*clauses[:at], [1, -1], *clauses[at + 1 :]]))
        assert run_checker(formula, proof).step and run_checker(formula, lrat).step


def test_the_search_for_the_first_bad_step_is_bounded(tmp_path):
    """Each of these lemmas is RAT, but only after propagating along the whole chain."""
    length = 100_000
    chain = [[-variable, variable + 1] for variable in range(1, length)]
    steps = [("a", [length + 1 + n, -1]) for n in range(length)]
    steps[1::2] = [("a", [length + 1 + n, length]) for n in range(1, length, 2)]
    outcome = check(tmp_path, chain, binary_drat(steps), preexec_fn=limit(resource.RLIMIT_CPU, 60))
    assert outcome.reason == (
        "the proof ends after 100000 steps without refuting the formula"
        " (there was no time to check every earlier step)"
    )


def test_a_formula_that_declares_many_variables(tmp_path):
    clauses = [[100_000_000 * a, 99_999_999 * b] for a in (1, -1) for b in (1, -1)]
    assert check(tmp_path, clauses, b"99999999 0\n", preexec_fn=LITTLE_MEMORY).verified


def test_out_of_memory(tmp_path):
    outcome = check(tmp_path, SQUARE, b"1 2 0\n" * 1_000_000, preexec_fn=LITTLE_MEMORY)
    assert (outcome.status, outcome.format) == (3, "text DRAT")


def test_files_that_fail(tmp_path):
    assert check(tmp_path, SQUARE, b"1 0\n").verified
    formula, proof, missing = tmp_path / "formula.cnf", tmp_path / "proof", tmp_path / "no/file"
    for paths, reason in [
        ([missing, proof], "cannot read the formula: No such file or directory"),
        ([proof, proof], "cannot read the formula: not DIMACS"),
        ([formula, tmp_path], "cannot read the proof: it is not a regular file"),
        ([formula, proof, missing], "cannot write the LRAT proof: No such file or directory"),
    ]:
        outcome = run_checker(*paths)
        assert (outcome.status, outcome.reason) == (4, reason)
    outcome = check(tmp_path, SQUARE, b"1 0\n", preexec_fn=limit(resource.RLIMIT_FSIZE, 8))
    assert (outcome.status, outcome.reason) == (4, "cannot write the LRAT proof: File too large")
