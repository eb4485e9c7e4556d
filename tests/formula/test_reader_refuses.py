"""Each refusal names the file, the line and the cause."""

import bz2
import gzip
import io
import lzma
import tarfile
import tracemalloc

import pytest

from contest.base.errors import InputError
from contest.formula import compression
from contest.formula.reader import parse_formula, read_formula

# The text, the line and a part of the cause.
NO_FORMULA = [
    (b"", 1, "empty"),
    (b" \n\n", 1, "empty"),
    (b"c only a comment\n", 1, "no header and no clause"),
    (b"<!DOCTYPE html>\n", 1, "found '<!DOCTYPE'"),
    (b"\x7fELF\x02\x01\x01\x00\x00", 1, "binary data"),
    (b"1 0\r\n2 0\r\n1.5 0\r\n", 3, "found '1.5'"),
    (b"1 0\r2 0\r1-2 0\r", 3, "found '1-2'"),
    (b"1 - 2 0", 1, "found '-'"),
    (b"1 -0 2 0", 1, "found '-0'"),
    (b"1 c2 3 0", 1, "found 'c2'"),
    (b"1 0\n\x1b[2J 0", 2, r"found '\x1b[2J'"),
    (b"1 0\n100000001 0", 2, "limit of 100,000,000 variables"),
    (b"4294967297 0", 1, "limit of 100,000,000 variables"),
    (b"(18446744073709551617)", 1, "limit of 100,000,000 variables"),
    (b"c\np cnf 3\n1 0\n", 2, "expected 'p cnf VARIABLES CLAUSES'"),
    (b"p cnf -1 1\n1 0\n", 1, "expected 'p cnf"),
    (b"p cnf 2 1 5\n1 0\n", 1, "expected 'p cnf"),
    (b"p edge 2 1\ne 1 2\n", 1, "found 'p edge 2 1'"),
    (b"p cnf 1 1\n1 0\np cnf 1 1\n-1 0\n", 3, "after a header"),
    (b"1 0\np cnf 1 1\n", 2, "after a header or a clause"),
    (b"p cnf 1 1\n1 0\n%\n0\n-1 0\n", 5, "after the '%'"),
    (b"c\np wcnf 2 1 9\n9 1 2 0\n", 2, "WCNF"),
    (b"3 1 0\nh 1 2 0\n", 2, "WCNF"),
    (b"p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n", 2, "QDIMACS"),
    (b"p cnf 2 1\ne 1 2 0\n1 2 0\n", 2, "QDIMACS"),
    (b"p cnf 2 1\nx1 2 0\n", 2, "XOR"),
    (b"(1,2)\n(3,\n4", 2, "ends inside the clause '(3,'"),
    (b"(1,2)\n()", 2, "expected a literal, found ')'"),
    (b"(1,0)", 1, "expected a literal, found '0'"),
    (b"(1,,2)", 1, "expected a literal, found ','"),
    (b"(1\n2,3)", 2, "expected ',' or ')', found '2'"),
    (b"(1)\n2 0", 2, "expected '(', found '2'"),
]

# The same, and the clauses and variables that a lenient reading gives.
INCONSISTENT = [
    (b"p cnf 2 1\n1 0\n2 0\n", 3, "says 1 clause, but the file has 2", [[1], [2]], 2),
    (b"c\np cnf 2 3\n1 0\n2 0\n", 2, "says 3 clauses, but the file has 2", [[1], [2]], 2),
    (b"p cnf 1 1\n1 0\n0\n", 3, "a lone 0", [[1], []], 1),
    (b"p cnf 3 3\n1 0\n2\n3 0\n", 3, "not ended by 0", [[1], [2, 3]], 3),
    (b"p cnf 3 3\n1 0\n2 3", 3, "cut short", [[1], [2, 3]], 3),
    (b"p cnf 2 2\n1 0\n2 -3 0\n", 3, "'-3' is beyond the header's 2 variables", [[1], [2, -3]], 3),
    (b"p cnf 4294967297 1\n1 0\n", 1, "beyond the limit", [[1]], 1),
    (b"p cnf 5 4294967297\n1 0\n", 1, "says 4294967297 clauses", [[1]], 5),
    (b"1 2\n-1\n", 1, "no header and no 0", [[1, 2, -1]], 2),
]


def refusal(read, *arguments, **options):
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    assert caught.value.hint
    return caught.value


@pytest.mark.parametrize(("text", "line", "cause"), NO_FORMULA)
def test_no_formula(text, line, cause):
    for lenient in (False, True):
        message = str(refusal(parse_formula, text, "f.cnf", lenient=lenient))
        assert message.startswith(f"f.cnf:{line}: ")
        assert cause in message


@pytest.mark.parametrize(("text", "line", "cause", "clauses", "variables"), INCONSISTENT)
def test_inconsistent_unless_lenient(text, line, cause, clauses, variables):
    error = refusal(parse_formula, text, "f.cnf")
    assert str(error).startswith(f"f.cnf:{line}: ")
    assert cause in str(error)
    assert "--lenient" in error.hint
    assert "lenient: true" in error.hint
    formula = parse_formula(text, "f.cnf", lenient=True)
    assert (list(formula.clauses()), formula.variables) == (clauses, variables)


def test_wcnf_of_soft_clauses_is_told_by_its_name():
    assert "WCNF" in str(refusal(parse_formula, b"3 1 2 0\n", "soft.wcnf"))


def test_missing_file_and_folder(tmp_path):
    missing = tmp_path / "missing.cnf"
    assert str(refusal(read_formula, missing)).startswith(f"{missing}: cannot read it: No such")
    assert str(refusal(read_formula, tmp_path)) == f"{tmp_path}: is a folder"


@pytest.mark.parametrize("module", [gzip, lzma, bz2])
def test_truncated_and_damaged_archives(module):
    whole = module.compress(b"1 2 0\n" * 50)
    for size in range(6, len(whole)):
        assert "cut short" in str(refusal(parse_formula, whole[:size], "f"))
    damaged = whole[:-3] + bytes([whole[-3] ^ 0x55]) + whole[-2:]  # in the closing checks
    for data in (damaged, whole + damaged, whole + b"-1 0\n" * 9):
        assert "damaged" in str(refusal(parse_formula, data, "f"))


def test_other_archives_are_named():
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.cnf"))
    assert "tar archive" in str(refusal(parse_formula, packed.getvalue(), "f"))
    assert "zip archive" in str(refusal(parse_formula, b"PK\x03\x04", "f"))
    assert "twice" in str(refusal(parse_formula, gzip.compress(bz2.compress(b"1 0")), "f"))


def peak_bytes_of_refusal(cause, read, *arguments):
    tracemalloc.start()
    try:
        assert cause in str(refusal(read, *arguments))
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_a_huge_file_is_refused_unread(tmp_path):
    path = tmp_path / "sparse.cnf"
    with path.open("wb") as file:
        file.truncate(compression.MAX_BYTES + 1)
    assert peak_bytes_of_refusal("larger than 2 GiB", read_formula, path) < 2**20


@pytest.mark.parametrize("module", [gzip, lzma, bz2])
def test_decompression_stops_at_the_limit(module, monkeypatch):
    monkeypatch.setattr(compression, "MAX_BYTES", 2**16)
    fitting = module.compress(b"1 0\n" * 2**14)
    assert len(parse_formula(fitting, "f")) == 2**14
    assert "after decompression" in str(refusal(parse_formula, fitting * 2, "f"))
    bomb = module.compress(b" " * 2**22, **({"preset": 0} if module is lzma else {}))
    assert peak_bytes_of_refusal("after decompression", parse_formula, bomb, "f") < 2**21
