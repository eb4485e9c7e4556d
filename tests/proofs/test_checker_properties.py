"""Seeded proofs and their mutations, against brute force, a slow model and dratify."""

import random
from collections import Counter

import dratify
import pytest

from tests.proofs.checker_support import (
    MANY_VARIABLES,
    ROUNDS,
    Drat,
    binary_drat,
    binary_lrat,
    check,
    dimacs,
    judge_drat,
    judge_lrat,
    propagate,
    read_lrat,
    satisfiable,
    text_drat,
    text_lrat,
)


def signed(rng, variables):
    return [rng.choice([variable, -variable]) for variable in variables]


def barely_unsatisfiable(rng):
    """Without its last clause it is satisfiable. It may have repeats and tautologies."""
    variables = range(1, rng.randint(4, 10))
    lengths = rng.choice([[3], [3], [2, 3], [1] + [2, 3, 3, 4] * 5])
    pick = rng.choice([rng.sample, rng.sample, rng.choices])
    clauses = []
    while satisfiable(clauses):
        clauses.append(signed(rng, pick(variables, k=min(len(variables), rng.choice(lengths)))))
    return clauses


def variables_of(clauses):
    return sorted({abs(literal) for clause in clauses for literal in clause})


def tree_proof(rng, clauses):
    """As a DPLL solver writes it, with or without flipped decisions and deletions."""
    sets = [frozenset(clause) for clause in clauses]
    variables, steps = variables_of(clauses), []
    flips_are_decisions, deletes = rng.random() < 0.5, rng.random() < 0.3

    def refute(path, lemma):
        children = []
        while (true := propagate(sets, path)) is not None:
            free = [v for v in variables if v not in true and -v not in true]
            (decision,) = signed(rng, [rng.choice(free)])
            for branch in [decision, -decision][: 1 + flips_are_decisions]:
                children.append([*lemma, -branch])
                refute([*path, branch], children[-1])
            if flips_are_decisions:
                break
            path = [*path, -decision]
        steps.append(("a", lemma))
        steps.extend(("d", child) for child in children if deletes)

    refute([], [])
    return steps


def wandering_proof(rng, clauses):
    """Random valid steps: RUP, RAT, definitions, and deletions of anything, units included."""
    state, steps = Drat(clauses), []
    variables = variables_of(clauses)
    for _ in range(150):
        if state.refuted:
            return [*steps, ("a", [])][: len(steps) + rng.randint(0, 1)]
        chance = rng.random()
        if chance < 0.06 and len(variables) < 13:
            a, b = signed(rng, rng.choices(variables, k=2))
            new = max(variables) + 1
            variables.append(new)
            proposed = [("a", [new, -a, -b]), ("a", [-new, a]), ("a", [b, -new])]
        elif chance < 0.25:
            victim = rng.choice(state.clauses)
            rest = list(state.clauses)
            rest.remove(victim)
            harmless = not satisfiable([*rest, *([literal] for literal in state.fixed)])
            proposed = [("d", rng.sample(sorted(victim), len(victim)))] * harmless
        else:
            proposed = [("a", signed(rng, rng.choices(variables, k=rng.choice([1, 2, 2, 3]))))]
        for kind, clause in proposed:
            if not state.refuted and (kind == "d" or state.allows(clause)):
                state.play(kind, clause)
                steps.append((kind, clause))
    return steps


def mutated_list(rng, numbers, largest):
    numbers, at = list(numbers), rng.randrange(len(numbers) + 1)
    other = signed(rng, [rng.randint(1, largest)])
    flipped = [-number for number in numbers[at : at + 1]]
    numbers[at : at + 1] = rng.choice([[], other, flipped, other + numbers[at : at + 1]])
    return numbers


def mutated_formula(rng, clauses):
    """Often satisfiable, and with the same clause ids."""
    clauses = list(clauses)
    at = rng.choice([-1, rng.randrange(len(clauses))])
    clauses[at] = mutated_list(rng, clauses[at], 9)
    return clauses


def mutated_steps(rng, steps, change):
    steps = list(steps)
    for _ in range(rng.randint(1, 3) if steps else 0):
        at = rng.randrange(len(steps))
        steps[at : at + 1] = rng.choice([[change(steps[at])], [rng.choice(steps)], []])
        if not steps:
            break
    return steps


def drat_cases(rng):
    def change(step):
        return rng.choice("aaad"), mutated_list(rng, step[1], 11)

    clauses = barely_unsatisfiable(rng)
    steps = rng.choice([tree_proof, wandering_proof])(rng, clauses)
    yield clauses, steps
    yield clauses[:-1], steps
    yield mutated_formula(rng, clauses), steps
    yield clauses, mutated_steps(rng, steps, change)
    yield mutated_formula(rng, clauses), mutated_steps(rng, steps, change)


def test_drat(tmp_path):
    seen = Counter()
    for seed in range(250 * ROUNDS):
        rng = random.Random(seed)
        for clauses, steps in drat_cases(rng):
            given = clauses + [MANY_VARIABLES] * (seed % 2)
            outcome = check(tmp_path, given, rng.choice([text_drat, binary_drat])(steps))
            valid, first_bad = judge_drat(clauses, steps)
            seen["verified" if outcome.verified else "rejected"] += 1
            seen["satisfiable"] += satisfiable(clauses)
            if not outcome.verified:
                assert not valid and outcome.step == first_bad, seed
                assert "DRAT" in outcome.format and not (tmp_path / "out.lrat").read_bytes(), seed
                continue
            assert not satisfiable(clauses), seed
            written = read_lrat(tmp_path / "out.lrat")
            assert judge_lrat(given, written) == (True, None), seed
            seen["RAT"] += any(step[0] == "a" and min(step[3], default=0) < 0 for step in written)
    assert all(seen[kind] > 200 for kind in ("verified", "rejected", "satisfiable")), seen
    assert seen["RAT"] > 10, seen


def test_lrat(tmp_path):
    def change(step):
        if step[0] == "d":
            return "d", [abs(name) for name in mutated_list(rng, step[1], 60)]
        _, name, lemma, hints = step
        return rng.choice(
            [
                ("a", name, mutated_list(rng, lemma, 11), hints),
                ("a", name, lemma, mutated_list(rng, hints, 60)),
                ("a", rng.randint(1, 60), lemma, hints),
            ]
        )

    seen = Counter()
    for seed in range(150 * ROUNDS):
        rng = random.Random(seed)
        original, steps = next(drat_cases(rng))
        if not check(tmp_path, original, text_drat(steps)).verified:
            continue
        proof = read_lrat(tmp_path / "out.lrat")
        cases = [(original, proof), *((mutated_formula(rng, original), proof) for _ in range(2))]
        cases += [(original, mutated_steps(rng, proof, change)) for _ in range(3)]
        for clauses, steps in cases:
            outcome = check(tmp_path, clauses, rng.choice([text_lrat, binary_lrat])(steps))
            valid, first_bad = judge_lrat(clauses, steps)
            assert not (outcome.verified and satisfiable(clauses)), seed
            assert outcome.verified or not valid, seed
            if "LRAT" not in outcome.format:
                continue
            seen[valid] += 1
            assert (outcome.verified, outcome.step) == (valid, first_bad), seed
            if valid:
                assert judge_lrat(clauses, read_lrat(tmp_path / "out.lrat")) == (True, None), seed
    assert min(seen[True], seen[False]) > 150, seen


@pytest.mark.parametrize("direction", ["we accept what it accepts", "it accepts what we used"])
def test_agrees_with_dratify(tmp_path, direction):
    """It checks every step forward, and we only those that the refutation needs."""

    def dratify_accepts(clauses, steps):
        formula = dratify.parse_dimacs(dimacs([*clauses, [20, -20]]))  # it limits new variables
        return dratify.check_proof(formula, text_drat([*steps, ("a", [])]).decode()).ok

    compared = 0
    for seed in range(40 * ROUNDS):
        for clauses, steps in drat_cases(random.Random(f"{direction} {seed}")):
            verified = check(tmp_path, clauses, text_drat(steps)).verified
            if direction == "we accept what it accepts":
                # Without deletions, on which checkers differ where a unit is involved.
                additions = [step for step in steps if step[0] == "a"]
                if dratify_accepts(clauses, additions):
                    compared += 1
                    assert check(tmp_path, clauses, text_drat(additions)).verified, seed
            elif verified:
                known, used = dict(enumerate(clauses, 1)), []
                for step in read_lrat(tmp_path / "out.lrat"):
                    if step[0] == "a":
                        known[step[1]] = step[2]
                        used.append(("a", step[2]))
                    else:
                        used += [("d", known[name]) for name in step[1]]
                compared += 1
                assert dratify_accepts(clauses, used), seed
    assert compared > 50
