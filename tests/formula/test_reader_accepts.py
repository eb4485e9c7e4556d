"""Forms of a formula file that other readers have refused or silently misread."""

import bz2
import gzip
import lzma
import os

import numpy as np
import pytest

from contest.formula.reader import parse_formula, read_formula

CLAUSES = [[1, -2], [2, 3], [-3]]
DIMACS = "c Böhm\np cnf 3 3\n1 -2 0\n2 3 0\n-3 0\n"
PARENTHESIZED = "(1,-2)(2,3)(-3)"

SAME_FORMULA = {
    "satlib trailer": b"p cnf 3 3\n1 -2 0\n2 3 0\n-3 0\n%\n0\n\n",
    "trailer without its 0": b"p cnf 3 3\n1 -2 0\n2 3 0\n-3 0\n%\nc end\n",
    "trailer without header": b"1 -2 0\n2 3 0\n-3\n%\n0\n",
    "wrapped": b"p cnf 3 3\n1\n-2\n0\n2\n3 0 -3\n0\n",
    "one line": b"p cnf 3 3\n1 -2 0 2 3 0 -3 0\n",
    "blank lines": b"\n\np cnf 3 3\n\n1 -2 0\n \n2 3 0\n-3 0\n\n\n",
    "tabs and blanks": b" p\tcnf  3 \t3 \n\t1\t-2\t0\n  2 3  0 \n-3 0\n",
    "no final newline": b"p cnf 3 3\n1 -2 0\n2 3 0\n-3 0",
    "no final 0": b"p cnf 3 3\n1 -2 0\n2 3 0\n-3",
    "no header": b"1 -2 0\n2 3 0\n-3 0\n",
    "comments anywhere": b"c\np cnf 3 3 c sizes\n1\nc 7 0\n-2 0 c 8 0\n  c---\n2 3 0\n-3 0\nc",
    "header in a comment": b"c p cnf 1 1\np cnf 3 3\n1 -2 0\n2 3 0\n-3 0\n",
    "clause in a comment": b"c (4,5) %\n1 -2 0\n2 3 0\n-3 0\n",
    "long comment": b"c " + b"9 " * 500_000 + b"\n1 -2 0\n2 3 0\n-3 0\n",
    "comment of any bytes": b"c B\xf6hm \x00\xff\x85 4 0\n1 -2 0\n2 3 0\n-3 0\n",
    "plus signs and leading zeros": b"+1 -02 0 +2 +3 00 -3 0",
    "dos end of file": b"p cnf 3 3\r\n1 -2 0\r\n2 3 0\r\n-3 0\r\n\x1a",
    "pasted": "1\N{NO-BREAK SPACE}\N{MINUS SIGN}2 0 2 3 0 -3 0".encode(),
    "parenthesized, typed": b"c by hand\n ( 1 , - 2 )\n(2,\n\t3) c second\n\n(-3)\n",
}


@pytest.mark.parametrize("form", SAME_FORMULA)
def test_form(form):
    formula = parse_formula(SAME_FORMULA[form], "f")
    assert (list(formula.clauses()), formula.variables) == (CLAUSES, 3)
    assert formula.literals.dtype == np.int32


@pytest.mark.parametrize("text", [DIMACS, PARENTHESIZED + "\n"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "latin-1", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_encodings_and_line_ends(text, line_end, encoding):
    data = text.replace("\n", line_end).encode(encoding)
    assert list(parse_formula(data, "f").clauses()) == CLAUSES


@pytest.mark.parametrize(
    ("text", "clauses", "variables"),
    [
        (b"p cnf 1 1\n1 0\n%\n0\n", [[1]], 1),
        (b"p cnf 9 1\n2 0\n", [[2]], 9),
        (b"p cnf 0 0\n", [], 0),
        (b"p cnf 1 2\n1 0\n0\n", [[1], []], 1),
        (b"1 1 -1 0\n1 1 -1 0\n", [[1, 1, -1], [1, 1, -1]], 1),
        (b"-10000000 0", [[-10_000_000]], 10_000_000),
        (b"(1)" * 99, [[1]] * 99, 1),
    ],
)
def test_clauses_are_kept_as_written(text, clauses, variables):
    formula = parse_formula(text, "f")
    assert (list(formula.clauses()), formula.variables) == (clauses, variables)


@pytest.mark.parametrize("module", [gzip, lzma, bz2])
def test_content_tells_compression_and_format(module, tmp_path):
    path = tmp_path / "misnamed.cnf"
    path.write_bytes(module.compress(PARENTHESIZED.encode("utf-16")))
    assert list(read_formula(path).clauses()) == CLAUSES


@pytest.mark.parametrize("module", [gzip, lzma, bz2])
def test_every_stream_of_an_archive_is_read(module):
    data = module.compress(b"1 -2 0\n2") + bytes(4) + module.compress(b" 3 0\n-3 0\n") + bytes(8)
    assert list(parse_formula(data, "f").clauses()) == CLAUSES


def test_a_pipe(tmp_path):
    source, sink = os.pipe()
    os.write(sink, DIMACS.encode())
    os.close(sink)
    (tmp_path / "pipe").symlink_to(f"/dev/fd/{source}")
    try:
        assert list(read_formula(tmp_path / "pipe").clauses()) == CLAUSES
    finally:
        os.close(source)
