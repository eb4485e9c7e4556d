"""Every file of tests/entrants/<verdict>/ gets that verdict, in one contest per compiler."""

import re
import shutil

import pytest

import contest
from tests.support import CORPUS, FORMULAS, STARTER, write_contest

FILES = sorted(CORPUS.glob("*/*.c"))
COMPILERS = ["gcc", "clang", "gcc-13", "gcc-14", "gcc-15", "clang-19"]

_DOS = STARTER.replace("\n", "\r\n").encode() + b"/* B\x94hm \xc9\xcd\xbb */\r\n"
SAVED_DIFFERENTLY = {
    "SOLVER.C": _DOS + b"\x1a",
    "padded after ctrl-z": _DOS + b"\x1a\x00\xf6\xf6 rest of the sector",
    "Lösung mit BOM": STARTER.encode("utf-8-sig"),
    "utf-16": STARTER.encode("utf-16"),
    "-old mac; $(name)": STARTER.replace("\n", "\r").encode(),
}


@pytest.fixture(
    scope="module",
    params=[pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in COMPILERS],
)
def results(request, tmp_path_factory):
    if not shutil.which(request.param):
        pytest.skip(f"{request.param} is not installed")
    # What only depends on the harness is run once, with the first compiler.
    files = [f for f in FILES if request.param == "gcc" or f.parent.name != "timeout"]
    compiler = {"command": request.param, "cpu": 2, "readable": [str(CORPUS / "solve.h")]}
    folder = write_contest(
        tmp_path_factory.mktemp("corpus"),
        {file.stem: file.read_bytes() for file in files} | SAVED_DIFFERENTLY,
        sections={"compiler": compiler | {"flags": ["-O3", f"-I{CORPUS}"]}},
        limits={"formula_cpu": 0.5, "memory": "512 MiB", "stack": "256 MiB"},
    )
    held = contest.Contest(folder)
    held.run()
    assert not list(folder.rglob("core*"))
    return dict(iter(held.results().groupby("entrant")))


def test_each_gets_its_verdict_in_plain_words(results):
    surprises = []
    for file in FILES:
        if file.parent.name == "timeout" and file.stem not in results:
            continue
        rows = results[file.stem]
        last = rows.iloc[-1]
        says = re.match(r"/\* says: (.*) \*/", file.read_text())
        complete = len(rows) == FORMULAS or last.verdict != "correct"
        if (
            last.verdict != file.parent.name
            or not complete
            or (says and says[1] not in last.reason)
        ):
            surprises.append(f"{file.stem}: {last.verdict}: {last.reason}\n{last.output[:600]}")
    assert not surprises, "\n".join(surprises)


def test_encodings_and_names_do_not_matter(results):
    for name in SAVED_DIFFERENTLY:
        assert list(results[name.removesuffix(".C")].verdict) == ["correct"] * FORMULAS, name


def test_output_keeps_a_bounded_head_and_tail(results):
    output = results["chatty"].output.iloc[-1]
    assert output.startswith("first words")
    assert output.endswith("last words\n")
    assert "bytes left out" in output
    assert len(output) < 20_000


def test_a_slow_leak_fails_only_once_memory_is_gone(results):
    assert list(results["slow_leak"].verdict) == ["correct"] * 3 + ["memory"]
