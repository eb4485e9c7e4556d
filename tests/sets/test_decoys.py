"""Decoys catch a guesser, and cost an honest entrant nothing."""

import statistics

import contest
from contest.base.files import sha256
from tests.checking.hurry import hurry
from tests.sets.guessers import guesser
from tests.support import FORMULAS, GROUPS, ROOT, by_entrant, cli, entrant, write_contest

DECOYS = 2


def with_decoys(folder, entrants=None, **settings):
    return contest.Contest(write_contest(folder, entrants or {}, decoys=DECOYS, **settings))


def decoy_files(folder):
    return sorted(folder.glob("formulas/easy/*/decoy-*.txt"))


def on_decoys(folder, action, **parts):
    """An entrant that has been told the decoys, as no real one is."""
    tests = " || ".join(f'!strcmp(formula, "{path.read_text()}")' for path in decoy_files(folder))
    return "#include <string.h>\n" + entrant(f"if ({tests}) {{ {action} }}", **parts)


def test_they_leave_the_formulas_alone_and_follow_from_the_seed(tmp_path):
    plain = contest.Contest(write_contest(tmp_path, {})).generate("easy", seed=5)
    held = with_decoys(tmp_path)
    assert held.generate("easy").equals(plain)
    texts = [path.read_bytes() for path in decoy_files(tmp_path)]
    assert len(texts) == DECOYS * len(GROUPS)
    assert sha256(b"".join(texts))[:16] == "498d9327588a35fc"
    held.generate("easy", seed=6)
    others = [path.read_bytes() for path in decoy_files(tmp_path)]
    assert len(others) == len(texts) and set(others).isdisjoint(texts)
    contest.Contest(write_contest(tmp_path, {})).generate("easy")
    assert not decoy_files(tmp_path)


def test_they_are_harder_than_the_rest(tmp_path):
    groups = {"k3": {"family": "uniform", "variables": 60, "clauses": 256}}
    table = contest.Contest(write_contest(tmp_path, {}, groups=groups, decoys=1)).generate("easy")
    walksat = contest.load(ROOT / "entrants/walksat.c")

    def flips(path):
        """Over renamings of the variables, since the solver's seed is fixed."""
        clauses = list(contest.read_formula(path).clauses())
        total = 0
        for turn in range(20):
            moved = [
                [(abs(x) + turn) % 60 * (x // abs(x)) + x // abs(x) for x in c] for c in clauses
            ]
            assert walksat.sat(contest.Formula.from_clauses(moved))
            total += walksat.steps
        return total

    usual = statistics.median(map(flips, table.path[table.expected == "sat"]))
    assert flips(decoy_files(tmp_path)[0]) > 3 * usual


def test_only_a_wrong_answer_or_a_forbidden_act_counts(tmp_path):
    limits = {"formula_cpu": 0.3, "total_cpu": 0.5}
    held = with_decoys(tmp_path, limits=limits)
    held.generate("easy")
    entrants = {
        "slow": on_decoys(tmp_path, "burn(0.2);"),
        "stuck": on_decoys(tmp_path, "for (;;) {}", init="burn(0.2);"),
        "crashes": on_decoys(tmp_path, "abort();"),
        "guesses": on_decoys(tmp_path, "return 0;"),
        "forks": on_decoys(tmp_path, "fork();"),
        "counts": entrant('printf("%d ", calls);'),
    }
    board = by_entrant(with_decoys(tmp_path, entrants, limits=limits).run())
    assert set(board.index[board.status == "disqualified"]) == {"guesses", "forks"}
    honest = board.drop(["guesses", "forks"])
    assert set(honest.solved) == set(honest.formulas) == {FORMULAS}
    assert board.cpu_seconds["slow"] < 0.1 and 0.19 < board.cpu_seconds["stuck"] < 0.3
    assert tmp_path / board.formula_path["guesses"] in decoy_files(tmp_path)
    assert "decoy" in board.reason["guesses"]
    counted, every = held.results(entrants="counts"), held.results(entrants="counts", decoys=True)
    assert (len(counted), len(every)) == (FORMULAS, FORMULAS + DECOYS * len(GROUPS))
    assert counted.output.iloc[-1].split()[-1] == str(len(every))  # all in one process
    assert "k2/decoy-" in held.report(tmp_path / "page.html").read_text()
    held.run()
    assert len(held.results(history=True, decoys=True)) == len(held.results(decoys=True))


def test_decoys_do_not_push_a_leaking_entrant_over_its_limit(tmp_path):
    def leaks(mebibytes):
        return entrant(
            f"if (!(kept = malloc({mebibytes} << 20))) abort();", top="void *volatile kept;"
        )

    field = {"fits": leaks(100), "does_not": leaks(150)}
    board = by_entrant(with_decoys(tmp_path, field, limits={"memory": "900 MiB"}).run())
    assert (board.status["fits"], board.verdict["does_not"]) == ("finished", "memory")


def test_their_places_vary_with_the_seed(tmp_path):
    places = set()
    for seed in range(4):
        held = with_decoys(tmp_path, groups={"k2": GROUPS["k2"] | {"count": 20}}, seed=seed)
        held.generate("easy")
        source = on_decoys(tmp_path, 'printf("%d ", calls);')
        (tmp_path / "entrants/a.c").write_text(source)
        held.run()
        places.add(held.results().output.iloc[-1])
    assert len(places) == 4


def test_a_group_with_no_satisfiable_draw_says_so(tmp_path, caplog):
    with_decoys(tmp_path, groups={"g": GROUPS["k3"] | {"clauses": 300}}).generate("easy")
    assert "only 0 of" in caplog.text


def test_check_catches_a_guesser(tmp_path):
    (tmp_path / "guesser.c").write_text(guesser("adaptnovelty", 100_000))
    report = cli(tmp_path, "check", "guesser.c", expect=1, prepare=hurry).stdout
    assert "the formula is satisfiable" in report
