import re
import shlex
from functools import partial

import pytest

from tests.checking.hurry import hurry
from tests.checking.seeded_bugs import with_bug
from tests.support import CORPUS, GROUPS, ROOT, STARTER, cli, entrant, write_contest


def check(folder, source, *arguments, expect=1, prepare=None):
    (folder / "my solver.c").write_text(source)
    return cli(folder, "check", "my solver.c", *arguments, expect=expect, prepare=prepare).stdout


def field(report, label):
    return re.search(rf"(?m)^  {label} +(.*)$", report)[1]


def replayed(folder, report):
    again = cli(folder, *shlex.split(field(report, "replay"))[1:], expect=1).stdout
    assert not again.startswith("ok")
    return again


def test_a_wrong_answer_is_shrunk_and_can_be_replayed(tmp_path):
    report = check(tmp_path, with_bug("never tries false"))
    assert field(report, "formula").count("(") == 2
    assert (field(report, "expected"), field(report, "answered")) == (
        "satisfiable",
        "unsatisfiable",
    )
    assert field(replayed(tmp_path, report), "formula") == field(report, "formula")


def test_leaked_state_becomes_two_calls(tmp_path):
    report = check(tmp_path, with_bug("assignment not reset"))
    assert "last of 2 calls" in report
    assert {field(report, "call 1"), field(report, "call 2")} == {"(1)", "(-1)"}
    assert "last of 2 calls" in replayed(tmp_path, report)


@pytest.mark.parametrize(
    ("bug", "cause", "line"),
    [
        ("use after free", "memory that was freed", "for (; *clause; clause++)"),
        ("no weight for variable 1000", "out of bounds", "weight[v]"),
        ("reads past the string", "outside the formula string", "while (text[1]"),
    ],
)
def test_a_memory_fault_names_its_source_line(tmp_path, bug, cause, line):
    source = with_bug(bug)
    report = check(tmp_path, source, prepare=hurry)
    number = int(re.match(r"my solver\.c:(\d+)", field(report, "at"))[1])
    assert cause in report and line in source.splitlines()[number - 1]


def test_a_long_counterexample_is_replayed_from_a_file(tmp_path):
    report = check(tmp_path, with_bug("trail of 256"), prepare=hurry)
    assert "--replay" in field(report, "replay")
    assert "trail[" in field(replayed(tmp_path, report), "at")


def test_an_endless_loop(tmp_path):
    report = check(tmp_path, with_bug("propagation never ends"), "--time-limit", 0.5)
    assert "endless loop" in report and field(report, "formula").count("(") == 1


def test_a_slow_solver_is_not_called_wrong(tmp_path):
    report = check(tmp_path, with_bug("weights grow with length"), expect=0, prepare=hurry)
    assert "not waited for" in report and "passed" in report


def test_an_incomplete_solver_passes(tmp_path):
    report = check(tmp_path, (ROOT / "entrants/walksat.c").read_text(), expect=0, prepare=hurry)
    assert "passed" in report and "left out as unsatisfiable" in report


def test_a_compile_error_is_explained(tmp_path):
    assert "looks like C++" in check(tmp_path, (CORPUS / "compile-error/cplusplus.c").read_text())


def test_the_check_is_confined_too(tmp_path):
    made = tmp_path / "made"
    report = check(tmp_path, entrant(f'fopen("{made}", "w");'))
    assert "forbidden" in report and not made.exists()


def test_a_missing_file_is_a_bad_call(tmp_path):
    assert "nothing.c" in cli(tmp_path, "check", "nothing.c", expect=2).stderr


def test_a_bad_proof_is_shrunk_and_can_be_replayed(tmp_path):
    source = (
        STARTER.replace("void sat_proof(", "static void keep(")
        + """
        void sat_proof(FILE *stream) { keep(stream); fputs("0\\n", stream); }"""
    )
    report = check(tmp_path, source, prepare=partial(hurry, shrinking=False))
    assert "proof is rejected" in report and field(report, "formula").count("(") <= 8
    again = cli(tmp_path, *shlex.split(field(report, "replay"))[1:], expect=1).stdout
    assert "proof is rejected" in again


def starter_with(statement, place="  decisions++;\n"):
    assert STARTER.count(place) == 1
    return "#include <stdlib.h>\nvoid *volatile kept;\n" + STARTER.replace(
        place, f"{place}  {statement}\n"
    )


PER_CALL = "  decisions = 0;\n"


def test_a_leak_that_would_end_a_set_fails_and_names_its_line(tmp_path):
    report = check(tmp_path, starter_with("kept = malloc(64 << 10);"), prepare=hurry)
    assert "failed (memory): it leaks" in report and "malloc(64 << 10)" in field(
        report, "allocated"
    )


def test_a_leak_is_judged_by_the_folders_sets_and_limits(tmp_path):
    source = starter_with("kept = malloc(4 << 20);", PER_CALL)
    groups = {"k3": GROUPS["k3"] | {"count": 280}}
    write_contest(tmp_path, {}, groups=groups)
    report = check(tmp_path, source, expect=0, prepare=hurry)
    assert "leaks about 4 MiB" in report and "malloc(4 << 20)" in field(report, "allocated")
    write_contest(tmp_path, {}, groups=groups, limits={"memory": "600 MiB"})
    report = check(tmp_path, source, prepare=hurry)
    assert re.search(r"limit of 600 MiB near formula 1[45]\d of 280", report)


def test_harmless_undefined_behaviour_is_told_apart_and_does_not_hide_worse(tmp_path):
    shift = "static volatile int byte = 194; kept = (void *)(long)(byte << 24);"
    source = starter_with(shift, PER_CALL)
    report = check(tmp_path, source, "--formula", "(1)")
    assert "under sanitizers only" in report and "does not fail" in field(report, "contest")
    assert "answered" not in report
    report = check(
        tmp_path, source.replace("assign(-variable);", "assign(variable);"), prepare=hurry
    )
    assert re.search(
        r"(?s)failed \(wrong\).*also failed \(under sanitizers only\).*left shift", report
    )


@pytest.mark.parametrize(
    "use", ["kept = **(void ***)kept;", "decisions = ((char *)kept)[**(int **)&kept];"]
)
def test_fresh_memory_is_called_uninitialised(tmp_path, use):
    source = starter_with(f"kept = malloc(64); {use}", PER_CALL)
    assert "uninitialised memory from malloc" in check(tmp_path, source, "--formula", "(1)")


def test_a_taken_name_comes_without_unrelated_warnings(tmp_path):
    report = check(tmp_path, (CORPUS / "compile-error/name_sat_is_taken.c").read_text())
    assert "already taken" in report and "warning" not in report
