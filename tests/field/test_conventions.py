"""Whole programs that do not say how they are built, and what their authors are told."""

import shutil

import pytest

from contest.config.entrants import SubmissionsConfig
from contest.field.submissions import read_submission
from contest.solvers.protocol import Statement
from tests.field.programs import hand_in, one_formula, zip_of

SAY = r'"s SATISFIABLE\nv -1 2 0"'
MAIN = f"int puts(const char *);\nint main(void) {{ puts({SAY}); return 0; }}\n"
MAKEFILE = "dpll: main.o\n\tcc -o dpll main.o\n"
# By the tool that each needs.
PROJECTS = {
    "make": {
        "code/Makefile": MAKEFILE,
        "code/main.c": MAIN,
        "code/main.o": b"\xcf\xfa\xed\xfe\0 from a Mac",
        "code/old": b"\x7fELF\0",
        "report.pdf": "",
    },
    "c++": {
        "src/a.cpp": 'extern "C" {\n#include "say.h"\n}\nint main() { delete new int; say(); }',
        "src/say.c": f"int puts(const char *);\nvoid say(void) {{ int new = puts({SAY}); }}",
        "include/say.h": "void say(void);",
        "tests/all.cpp": "#include <missing>\nint main() {}",
        "report/Makefile": "all:\n\tfalse",
    },
    "python3": {"a/main.py": "import words", "a/words.py": f"print({SAY})"},
    "node": {"solver.js": f"console.log({SAY})"},
}


def board_of(folder, entries, course=None, **settings):
    zips = {f"{name}.zip": zip_of(files) for name, files in entries.items()}
    held = hand_in(folder, zips, course, groups=one_formula(folder), require_model=True, **settings)
    return {row.entrant: row.reason or row.solved for row in held.run().itertuples()}


def test_projects_are_built_and_started_as_is_usual(tmp_path):
    projects = {tool: files for tool, files in PROJECTS.items() if shutil.which(tool)}
    assert board_of(tmp_path, projects) == dict.fromkeys(projects, 1)


@pytest.mark.parametrize(
    ("files", "build", "command"),
    [
        ({"a/Cargo.toml": "", "a/src/main.rs": "", "README": ""}, "cargo build", "{program}"),
        ({"hw/code.zip": zip_of({"a.js": ""}), "hw/report.pdf": ""}, "", "node ./a.js"),
        ({"CMakeLists.txt": "", "Makefile": "", "a.cpp": ""}, "cmake --build", "{program}"),
        (
            {
                "s/A.java": "package s;\nclass C {}\nclass A { void main() {} }",
                "s/B.java": b"//\xf6",
            },
            "ISO-8859-1 -d .classes .classes/A.java ./B.java",
            "java -cp .classes s.A",
        ),
        (
            {"a.py": "", "b.py": "if __name__ == '__main__': 0", "Makefile": ""},
            "",
            "python3 ./b.py",
        ),
    ],
)
def test_the_course_adds_its_arguments_to_the_usual_way(tmp_path, files, build, command):
    (tmp_path / "a.zip").write_bytes(zip_of(files))
    course = SubmissionsConfig(command=("{program}", "{cnf}", "{result}"))
    config = read_submission(tmp_path / "a.zip", course).config
    assert build in config.build and bool(build) == bool(config.build)
    assert " ".join(config.command) == command + " {cnf} {result}"


def test_authors_are_told_what_to_do(tmp_path):
    def script(text):
        return {"Entrant.yml.txt": "command: sh run.sh", "run.sh": text}

    cases = {
        "called Main.c, and on Linux case": {"Makefile": "a: main.c", "Main.c": ""},
        "only Windows has it": {"a.c": "#include <conio.h>\n" + MAIN},
        "undefined reference to `lost'": {"a.c": "int lost();\nint main() { return lost(); }"},
        "several programs, ./a and ./b": {"Makefile": "x:\n\tcp /bin/sh a; cp a b", "a.c": ""},
        "which made ./a": {"entrant.yaml": "build: cp /bin/sh a\ncommand: ./b"},
        "segmentation fault": script("exit 139"),
        "neither handed in nor installed": script("no-such-interpreter a.jl"),
        "answered, but ended with exit code 1": script("echo Satisfiable; exit 1"),
        "should hold a line `s SATISFIABLE`": script("echo found it"),
        "with nothing after it": script("echo s SATISFIABLE v -1 2 0"),
        "if that is a menu": script("while :; do echo 1. Solve; read choice; done"),
    }
    entries = {f"e{number}": files for number, files in enumerate(cases.values())}
    said = board_of(tmp_path, entries, limits={"formula_cpu": 0.2})
    for name, words in zip(entries, cases, strict=True):
        assert words in said[name]


def test_a_broken_line_of_json_is_pointed_out(tmp_path):
    entries = {
        "open": {"run.sh": """echo '{"Result": "SAT", "Solution": "1 false'"""},
        "other": {"run.sh": """echo '{"Outcome": "SAT"}'"""},
    }
    said = board_of(tmp_path, entries, {"command": "./run.sh", "output": {"format": "json"}})
    assert 'column 31, `"1 false`: unterminated string' in said["open"]
    assert 'the key "result"' in said["other"]


def test_an_entrant_file_pasted_from_a_page(tmp_path):
    text = "```yaml\nbuild: make all\ncommand: ./a {cnf}\n```\n".replace(" ", "\N{NO-BREAK SPACE}")
    (tmp_path / "entrant.yaml").write_bytes(text.encode())
    config = read_submission(tmp_path, SubmissionsConfig()).config
    assert (config.build, config.command) == ("make all", ("./a", "{cnf}"))


@pytest.mark.parametrize(
    ("numbers", "model"),
    [
        ("-1 2 0", [-1, 1]),
        ("-1\r\n2\r\ntime 3", [-1, 1]),
        ("0 1", None),
        ("1 -1", None),
        ("", None),
    ],
)
def test_numbers_below_a_bare_answer_count_if_they_are_a_model(numbers, model):
    statement = Statement(b"(1,2)(-1)", 2)
    statement.feed(f"sat\n{numbers}\n".encode())
    reply = statement.reply(0)
    assert reply.answer == "sat"
    assert (None if reply.model is None else list(reply.model[1:])) == model
