"""Folders, archives, C++, Python and Java as entrants."""

import shutil
import tarfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import contest
from contest.config.sets import SetConfig
from contest.field.archives import Refused, read_archive
from tests.field.programs import PYTHON, STANDARD, hand_in, one_formula, tar_of, zip_of
from tests.support import (
    CORPUS,
    FORMULAS,
    GROUPS,
    MODEL,
    PROVER,
    by_entrant,
    cli,
    entrant,
    write_contest,
)

SOLVE = (CORPUS / "solve.h").read_text()
SEVERAL_C_FILES = {
    "src/main.c": '#include "search.h"\nvoid init_sat(void) {}\nint main(void) { return 0; }\n'
    "char sat(char *formula) { calls++; return search(formula); }",
    "src/search.c": f'#include "search.h"\n#include "parts/solve.c"\n{MODEL}\n'
    "int search(char *f) { return solve(f); }\nint main(void) { return 1; }",
    "src/parts/solve.c": SOLVE,
    "include/search.h": "int calls;\nint search(char *);",
    "report.pdf": "%PDF",
}
CPLUSPLUS = f"""
#include <cstdio>
#include <stdexcept>
{SOLVE}{PROVER}
void init_sat() {{}}
bool sat(const std::string &formula) {{
  try {{ throw std::runtime_error("again"); }} catch (const std::exception &) {{}}
  return solve(formula.c_str()) || refute();
}}
{MODEL}
"""
MIXED = {
    "a.cpp": 'extern "C" {\n  int search(char *);\n  void init_sat(void) {}\n'
    "  int sat(char *f) { return search(f); }\n}",
    "b.c": f"{SOLVE}{MODEL}int search(char *new) {{ return solve(new); }}",
}
JAVA = """
import java.nio.file.*;
public class Solver {
  public static void main(String[] words) throws Exception {
    String text = Files.readString(Path.of(words[0]));
    System.out.println(text.contains("-1 0") ? "s SATISFIABLE\\nv -1 2 0" : "s UNKNOWN");
  }
}
"""


def inside(folder, files):
    return {f"{folder}/{name}": content for name, content in files.items()}


def outcome(held, **options):
    board = held.run(**options)
    return {row.entrant: row.reason or row.solved for row in board.itertuples()}


def test_sources_are_hosted_however_they_are_handed_in(tmp_path):
    mac = inside("My Solver", SEVERAL_C_FILES) | {"__MACOSX/My Solver/src/._main.c": "junk"}
    entries = inside("folder", SEVERAL_C_FILES) | {
        "plus.cpp": CPLUSPLUS,
        "mac.zip": zip_of(mac),
        "mixed.tar.gz": tar_of(MIXED),
    }
    held = hand_in(tmp_path, entries, require_model=True)
    assert outcome(held) == dict.fromkeys(["folder", "plus", "mac", "mixed"], FORMULAS)
    assert held.leaderboard().startup_seconds.isna().all()
    assert outcome(hand_in(tmp_path, {}, require_proof=True), entrants="plus")["plus"] == FORMULAS
    only_c = outcome(hand_in(tmp_path, {"snake.py": STANDARD}, {"c_only": True}))
    assert {name for name, said in only_c.items() if "only C" in str(said)} == {
        "plus",
        "mixed",
        "snake",
    }


def test_without_the_key_the_field_stays_and_the_rest_is_named(tmp_path, caplog):
    others = {
        "folder/a.c": "",
        "b.zip": "",
        "three.c.txt": "",
        "d.py": "",
        "e.rar": "",
        "f.cpp": "",
    }
    hand_in(tmp_path, others | {"sat.h": "", ".gitkeep": ""})
    assert list(contest.Contest(write_contest(tmp_path, {"one": entrant()})).run().entrant) == [
        "one"
    ]
    assert len(set(caplog.messages)) == len(others)
    assert "rename it to three.c" in caplog.text and "submissions: {}" in caplog.text


def test_a_course_with_scripts_and_a_json_line(tmp_path):
    report = """
pairs = " ".join(f"{abs(x)} {x > 0}".lower() for x in model or [])
print("working...")
print(json.dumps({"Result": "SAT" if model else "UNSAT", "Solution": pairs, "Nodes": 7}))
open("results/log", "w"), open("main.py", "a").write("raise SystemExit")
"""
    files = {
        "compile.sh": "#!/bin/bash\r\nmkdir results\r\ncp s*.py main.py\r\nchmod +x main.py\r\n",
        "run.sh": 'cd "$(dirname "$0")"\r\n./main.py "$1"\r\n',
        "source.py": PYTHON + report,
    }
    entries = {
        "windows.zip": zip_of(
            {f"project\\{name}": text for name, text in files.items()} | {"notes.txt": ""}
        ),
        "own/entrant.yaml": "command: python3 solver.py {cnf}",
        "own/solver.py": STANDARD,
        "broken/compile.sh": "echo 'x.c:1: error: expected ;' >&2; echo 'make: *** stop'; exit 2",
        "nothing/notes.txt": "",
    }
    course = {"build": "./compile.sh", "command": "./run.sh {cnf}", "output": {"format": "json"}}
    held = hand_in(tmp_path, entries, course, require_model=True, groups={"k3": GROUPS["k3"]})
    said = outcome(held)
    assert (said["windows"], said["own"]) == (4, 4)
    assert "expected ;" in said["broken"] and "compile.sh: No such file" in said["nothing"]
    assert set(held.results(entrants="windows").steps) == {7}
    assert "make: *** stop" in held.results(entrants="broken").output[0]


@pytest.mark.parametrize(
    ("script", "course"),
    [
        ("grep -q '^p cnf' && echo SATISFIABLE && echo v -1 2 0", {"stdin": True}),
        (
            'printf "s 1\\r\\nv -1 2\\r\\nt 17" > "${1%.cnf}.res"; exit 1',
            {"output": {"file": "*.res"}},
        ),
        (
            "echo 'Found one! x1=False, x2=True'",
            {"output": {"satisfiable": "Found", "model": "! (.*)"}},
        ),
        (
            "echo 'Result: yes [-1, 2]'",
            {"output": {"answer": r"Result: (\w+)", "model": r"\[(.*)\]"}},
        ),
        (
            """printf '{\\n"ok": true,\\n"model": {"1": false, "2": true}}'""",
            {"output": {"format": "json", "answer": "ok"}},
        ),
    ],
)
def test_a_courses_own_format(tmp_path, script, course):
    held = hand_in(
        tmp_path,
        {"a/run.sh": script, "a/stale.res": "s 0"},
        course | {"command": "./run.sh"},
        groups=one_formula(tmp_path),
        require_model=True,
    )
    assert outcome(held) == {"a": 1}


@pytest.mark.skipif(not shutil.which("javac"), reason="needs a JDK")
def test_single_files_and_make(tmp_path):
    main = '#include <cstdio>\nint main() { puts("s SATISFIABLE\\nv -1 2 0"); }'
    entries = {
        "ada.java": JAVA,
        "bob.py": STANDARD,
        "made/Makefile": "solver: main.cpp\r\n\tg++ -o solver main.cpp\r\n",
        "made/main.cpp": main,
        "made/entrant.yaml": "build: make\ncommand: ./solver {cnf}".encode("utf-16"),
    }
    held = hand_in(tmp_path, entries, groups=one_formula(tmp_path), require_model=True)
    assert outcome(held) == dict.fromkeys(["ada", "bob", "made"], 1)
    startup = by_entrant(held.leaderboard()).startup_seconds
    assert startup["ada"] > 3 * startup["made"] > 0


def test_a_build_runs_once_per_content_and_any_edit_reruns(tmp_path):
    build = "build: od -An -N4 -tu4 /dev/urandom > stamp\ncommand: sh run.sh"
    entries = {
        "a/entrant.yaml": build,
        "a/run.sh": "cat stamp; exit 10",
        "a/docs/notes": str(tmp_path),
    }
    held = hand_in(tmp_path, entries, groups=one_formula(tmp_path))

    def stamp(**options):
        held.run(**options)
        return held.results().output[0]

    first = stamp()
    assert stamp(fresh=True) == first
    (tmp_path / "entrants/a/docs/notes").write_text(f"{tmp_path} edited")
    assert held.leaderboard().status[0] == "pending" and stamp() != first


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (zip_of({"../x": ""}), "leads out"),
        (zip_of({"a\\..\\..\\x": ""}), "leads out"),
        (tar_of({"/etc/x": ""}), "leads out"),
        (tar_of({"x": {"type": tarfile.SYMTYPE, "linkname": "/etc/passwd"}}), "link"),
        (tar_of({"x": {"type": tarfile.LNKTYPE, "linkname": "y"}}), "link"),
        (tar_of({"x": {"type": tarfile.FIFOTYPE}}), "link or a device"),
        (zip_of({"a": "", "a/b": ""}), "both a file and a folder"),
        (zip_of({"a/" * 99 + "b": ""}), "too long"),
        (zip_of({"x": bytes(65 * 2**20)}), "64 MiB"),
        (zip_of({f"{n}": "" for n in range(5001)}), "5,000 files, passed at '5000'"),
        (zip_of({"x": "text"})[:-30], "damaged"),
        (b"<html>Please log in", "no zip or tar"),
        (zip_of({}), "holds no file"),
        (zip_of({"entrant.yaml": "comand: ./x"}), "entrant.yaml:1: unknown key 'comand'"),
        (zip_of({"entrant.yaml": "command: ./x < {cnf}"}), "stdin: true"),
        (zip_of({"entrant.yaml": "command: ./x"}), "no ./x to run"),
        (zip_of({"a.py": "", "b.py": ""}), "any of a.py and b.py; add an entrant.yaml"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_refused_is_a_compile_error_with_its_cause(tmp_path, content, words):
    row = (
        hand_in(tmp_path, {"a.zip": content}, groups=one_formula(tmp_path), limits={"key_cpu": 0})
        .run()
        .iloc[0]
    )
    assert row.status == "compile-error" and words in row.reason


def test_a_link_in_a_folder_is_refused(tmp_path):
    held = hand_in(tmp_path, {"a/a.c": entrant(), "rival.c": entrant()})
    (tmp_path / "entrants/a/b.h").symlink_to("../rival.c")
    assert "link" in outcome(held)["a"]


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.sampled_from([zip_of, tar_of]), st.integers(0, 400), st.binary(min_size=1, max_size=4))
def test_a_damaged_archive_is_refused_or_read(pack, place, junk):
    whole = pack({"a/b.c": "int x;" * 20, "c": "d"})
    place %= len(whole)
    try:
        files = read_archive(whole[:place] + junk + whole[place + len(junk) :])
    except Refused:
        return
    assert all(".." not in path.split("/") and not path.startswith("/") for path in files)


def test_check_and_solve_take_every_kind(tmp_path):
    wrong = STANDARD.replace("text.splitlines()[1:]", "text.splitlines()[1:4]")
    overrun = SEVERAL_C_FILES | {
        "src/parts/solve.c": SOLVE.replace(
            "  for (found", "  volatile char c = text[-1];\n  for (found"
        )
    }
    hand_in(
        tmp_path,
        {
            "wrong.py": wrong.replace("range(1, count + 1)", "range(1, min(count, 9) + 1)"),
            "overrun.zip": zip_of(overrun),
            "right.py": STANDARD,
        },
    )
    one_formula(tmp_path)
    report = cli(tmp_path, "check", "wrong", "--formula", "(1)(1)(1)(-1)", expect=1).stdout
    assert "failed (wrong)" in report
    report = cli(tmp_path, "check", "entrants/overrun.zip", "--formula", "(1)", expect=1).stdout
    assert "src/parts/solve.c:19: volatile char c" in report
    assert (
        "v -1 2 0"
        in cli(tmp_path, "solve", "one.txt", "--entrant", "entrants/right.py", expect=10).stdout
    )


def test_check_tries_unsatisfiable_formulas_wherever_a_set_has_them():
    planted = {"k3": GROUPS["k3"] | {"family": "1-hidden"}}
    for groups, expected in (GROUPS, False), (planted, True):
        config = SetConfig.model_validate({"groups": groups, "require_model": True})
        assert config.asks_only_for_models == expected
