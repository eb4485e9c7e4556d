"""Every file of tests/entrants/<verdict>/ gets that verdict, while the contest goes on."""

import re
import shutil

import pytest

import contest
from tests.support import CORPUS, FORMULAS, STARTER, write_contest

OTHER_COMPILERS = ["clang", "gcc-13", "gcc-14", "gcc-15"]

_DOS = STARTER.replace("\n", "\r\n").encode() + b"/* B\x94hm \xc9\xcd\xbb */\r\n"
SAVED_DIFFERENTLY = {
    "SOLVER.C": _DOS + b"\x1a",
    "padded after ctrl-z": _DOS + b"\x1a\x00\xf6\xf6 rest of the sector",
    "Lösung mit BOM": STARTER.encode("utf-8-sig"),
    "utf-16": STARTER.encode("utf-16"),
    "-old mac; $(name)": STARTER.replace("\n", "\r").encode(),
}


def hold(folder, verdicts, *, compiler="cc", cpu_seconds=30, others=None):
    """Asserts each file's verdict and the words that its first line promises; returns all rows."""
    files = [file for verdict in verdicts for file in (CORPUS / verdict).glob("*.c")]
    settings = {"command": compiler, "cpu": 2, "readable": [str(CORPUS / "solve.h")]}
    write_contest(
        folder,
        {file.stem: file.read_bytes() for file in files} | (others or {}),
        sections={"compiler": settings | {"flags": ["-O3", f"-I{CORPUS}"]}},
        limits={"formula_cpu": cpu_seconds, "memory": "512 MiB", "stack": "256 MiB"},
    )
    held = contest.Contest(folder)
    held.run()
    results = dict(iter(held.results().groupby("entrant")))
    surprises = []
    for file in files:
        last = results[file.stem].iloc[-1]
        says = re.match(r"/\* says: (.*) \*/", file.read_text())
        if last.verdict != file.parent.name or (says and says[1] not in last.reason):
            surprises.append(f"{file.stem}: {last.verdict}: {last.reason}\n{last.output[:600]}")
    assert files and not surprises, "\n".join(surprises)
    return results


def test_what_must_be_accepted(tmp_path):
    results = hold(tmp_path, ["correct"], others=SAVED_DIFFERENTLY)
    assert {name.removesuffix(".C") for name in SAVED_DIFFERENTLY} < results.keys()
    for name, rows in results.items():
        assert list(rows.verdict) == ["correct"] * FORMULAS, name
    output = results["chatty"].output.iloc[-1]
    assert output.startswith("first words") and output.endswith("last words\n")
    assert "bytes left out" in output and len(output) < 20_000


def test_what_must_fail(tmp_path):
    results = hold(tmp_path, ["wrong", "crash", "memory", "forbidden", "unknown", "compile-error"])
    assert list(results["slow_leak"].verdict) == ["correct"] * 3 + ["memory"]


def test_what_must_run_out_of_time(tmp_path):
    hold(tmp_path, ["timeout"], cpu_seconds=0.5)


@pytest.mark.parametrize("compiler", OTHER_COMPILERS)
def test_other_compilers_agree(tmp_path, compiler):
    if not shutil.which(compiler):
        pytest.skip(f"{compiler} is not installed")
    verdicts = ["correct", "memory", "compile-error"]
    results = hold(tmp_path, verdicts, compiler=compiler, others={"DOS.C": _DOS + b"\x1a"})
    assert set(results["DOS"].verdict) == {"correct"}
