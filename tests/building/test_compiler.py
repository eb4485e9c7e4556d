import os
import shutil
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

import contest
from contest.base.cancellation import Cancellation
from contest.base.files import cache_folder
from contest.building.compiler import compile_entrant
from contest.building.setup import BuildSetup
from contest.config.schema import CompilerConfig
from contest.field.entrants import SourceEntrant
from contest.sandbox.confinement import Sandbox
from tests.support import STARTER, entrant, write_contest


def test_flags_reach_the_compiler(tmp_path):
    source = entrant(top="long sat_steps(void) { return MAGIC; }")
    sections = {"compiler": {"flags": "-O1 -DMAGIC=42"}}
    held = contest.Contest(write_contest(tmp_path, {"magic": source}, sections=sections))
    held.run()
    assert set(held.results().steps) == {42}
    assert set(held.results()["flags"]) == {"-O1 -DMAGIC=42 -lm"}


def test_builds_are_cached_by_content(tmp_path, monkeypatch):
    harness = cache_folder("harness")
    monkeypatch.setenv("CONTEST_CACHE", str(tmp_path / "cache"))
    shutil.copytree(harness, tmp_path / "cache/harness")
    held = contest.Contest(
        write_contest(tmp_path, {"one": entrant(), "twin": entrant()}, limits={"key_cpu": 0})
    )
    held.run()
    (built,) = cache_folder("entrants").iterdir()
    before = built.stat().st_mtime_ns
    held.run(fresh=True)
    assert built.stat().st_mtime_ns == before


def test_a_second_build_of_one_source_leaves_the_file_that_may_be_in_use(tmp_path):
    source = SourceEntrant.of("twin", f"/* {tmp_path} */ {entrant()}".encode())
    setup, together = BuildSetup(CompilerConfig(), Sandbox()), threading.Barrier(3)

    def file_that_it_gets(_):
        together.wait()
        return compile_entrant(source, setup, Cancellation()).open("rb")

    with ThreadPoolExecutor(3) as pool, ExitStack() as stack:
        files = [stack.enter_context(file) for file in pool.map(file_that_it_gets, range(3))]
        assert len({os.fstat(file.fileno()).st_ino for file in files}) == 1


@pytest.mark.parametrize(
    ("compiler", "words"),
    [({"flags": "-fno-such-flag"}, "no-such-flag"), ({"command": "no-cc"}, "no compiler 'no-cc'")],
)
def test_a_bad_setting_is_not_blamed_on_the_entrant(tmp_path, compiler, words):
    held = contest.Contest(
        write_contest(tmp_path, {"a": entrant()}, sections={"compiler": compiler})
    )
    with pytest.raises(contest.InputError, match=words):
        held.run()
    assert held.results().empty


def test_new_limits_on_compiling_rerun_only_what_did_not_compile(tmp_path):
    (tmp_path / "shared.h").touch()
    entrants = {"fine": entrant(), "needs_it": entrant(top=f'#include "{tmp_path}/shared.h"')}
    held = contest.Contest(write_contest(tmp_path, entrants))
    assert list(held.run().status) == ["finished", "compile-error"]
    write_contest(tmp_path, {}, sections={"compiler": {"readable": ["shared.h"]}})
    assert set(held.run().status) == {"finished"}
    assert held.results(history=True).run.nunique() == 3


def test_a_source_aimed_at_the_repairs_is_just_a_compile_error(tmp_path):
    long_name = "x" * 200_000
    entrants = {
        "long_clash": f"int {long_name}; double {long_name};",
        "many_types": "int f() { strtok(); }\n/*\n" + "int\n" * 300_000 + "*/",
    }
    assert set(contest.Contest(write_contest(tmp_path, entrants)).run().status) == {"compile-error"}


def test_load_calls_a_trusted_entrant(tmp_path):
    (tmp_path / "x.c").write_text(STARTER)
    solver = contest.load(tmp_path / "x.c")
    assert solver.sat("(1,2)(-1)") is True
    assert (solver.model, solver.steps) == ([-1, 2], 0)
    assert solver.sat("(1,2)(-1,2)(1,-2)(-1,-2)") is False
    assert solver.model is None
    for bad in ("(1,2", "(1001)"):
        with pytest.raises(contest.InputError):
            solver.sat(bad)


def test_each_load_has_its_own_globals(tmp_path):
    (tmp_path / "x.c").write_text(entrant(top="long sat_steps(void) { return calls; }"))
    first, second = contest.load(tmp_path / "x.c"), contest.load(tmp_path / "x.c")
    for solver in (first, first, second):
        solver.sat("(1)")
    assert (first.steps, second.steps) == (2, 1)


def test_load_shows_the_compiler_error(tmp_path):
    (tmp_path / "x.c").write_text("int sat(")
    with pytest.raises(contest.InputError, match="error"):
        contest.load(tmp_path / "x.c")


def test_an_entrant_includes_from_the_folder_of_its_own_name_only(tmp_path):
    source = entrant(top='#include "mine/answer.h"', answer="ANSWER")
    held = contest.Contest(write_contest(tmp_path, {"mine": source, "rival": source}))
    header = tmp_path / "entrants/mine/answer.h"
    header.parent.mkdir()
    header.write_text("#define ANSWER solve(formula)")
    assert list(held.run().status) == ["finished", "compile-error"]
    header.write_text("#define ANSWER 1")
    assert list(held.run().status) == ["disqualified", "compile-error"]


def test_the_organisers_library_is_loaded_and_edits_to_it_are_noticed(tmp_path):
    (tmp_path / "lib").mkdir()

    def supply(header, library):
        (tmp_path / "lib/course.h").write_text(f"long counted(void);\n#define BASE {header}\n")
        words = [
            "cc",
            "-shared",
            "-fPIC",
            "-Wl,-soname,libcourse.so",
            "-xc",
            "-",
            "-o",
            "lib/libcourse.so",
        ]
        code = f"long counted(void) {{ return {library}; }}".encode()
        subprocess.run(words, input=code, cwd=tmp_path, check=True)
        held.run()
        return set(held.results().steps)

    source = entrant(top='#include "course.h"\nlong sat_steps(void) { return BASE + counted(); }')
    compiler = {"flags": "-Ilib", "libraries": "-Llib -lcourse", "readable": ["lib"]}
    held = contest.Contest(write_contest(tmp_path, {"a": source}, sections={"compiler": compiler}))
    assert [supply(10, 1), supply(20, 1), supply(20, 2)] == [{11}, {21}, {22}]
    supply(20, 2)
    assert held.results(history=True).run.nunique() == 3


def test_a_library_that_cannot_be_loaded_is_the_organisers_mistake(tmp_path):
    words = ["cc", "-shared", "-Wl,-soname,libelsewhere.so.1", "-xc", "-", "-o", "libcourse.so"]
    subprocess.run(words, input=b"int counted(void) { return 1; }", cwd=tmp_path, check=True)
    compiler = {"libraries": "libcourse.so", "readable": ["libcourse.so"]}
    source = entrant("counted();", top="int counted(void);")
    held = contest.Contest(write_contest(tmp_path, {"a": source}, sections={"compiler": compiler}))
    with pytest.raises(contest.InputError, match="libelsewhere"):
        held.run()
    assert held.results().empty


def test_a_compiler_that_needs_another_prefix_is_pointed_to_readable(tmp_path):
    for path, text in {
        "tools/bin/cc": f". {tmp_path}/elsewhere/settings",
        "elsewhere/settings": 'exec cc "$@"',
    }.items():
        (tmp_path / path).parent.mkdir(parents=True)
        (tmp_path / path).write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / path).chmod(0o755)
    compiler = {"command": str(tmp_path / "tools/bin/cc")}
    held = contest.Contest(
        write_contest(tmp_path / "c", {"a": entrant()}, sections={"compiler": compiler})
    )
    with pytest.raises(contest.InputError) as caught:
        held.run()
    assert "compiler.readable" in caught.value.hint
