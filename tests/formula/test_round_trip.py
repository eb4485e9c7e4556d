"""What is written reads back the same, however it is laid out."""

import gzip

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.formula import CNF

from contest.base.errors import InputError
from contest.formula.formula import Formula
from contest.formula.reader import parse_formula, read_formula, write_formula

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=100)

variables = st.integers(1, 12) | st.integers(1, 10_000_000)
literals = st.builds(int.__mul__, variables, st.sampled_from([1, -1]))
any_clauses = st.lists(st.lists(literals, max_size=5), max_size=8)
full_clauses = st.lists(st.lists(literals, min_size=1, max_size=5), min_size=1, max_size=8)

GAPS = [" ", "\t", "\n", "\r\n", "\r", " \n\n ", "\nc 1 (2) 0 %\n", " c p cnf 1 1\n"]
FORMULA = Formula.from_clauses([[1, -2], [3]], 4)


@seeded
@given(any_clauses, variables)
def test_dimacs(clauses, declared):
    formula = Formula.from_clauses(clauses, declared)
    read = parse_formula(formula.to_dimacs(), "f")
    assert (list(read.clauses()), read.variables) == (clauses, formula.variables)


@seeded
@given(full_clauses)
def test_there_and_back_agrees_with_python_sat(clauses):
    text = Formula.from_clauses(clauses).to_parenthesized()
    dimacs = parse_formula(text, "f").to_dimacs()
    assert CNF(from_string=dimacs.decode()).clauses == clauses
    assert parse_formula(dimacs, "f").to_parenthesized() == text


@seeded
@given(full_clauses, st.randoms(use_true_random=True))
def test_layout_is_irrelevant(clauses, random):
    formula = Formula.from_clauses(clauses)
    header, body = formula.to_dimacs().decode().split("\n", 1)
    spaced = formula.to_parenthesized().decode().translate({ord(c): f" {c} " for c in "(,)"})
    for start, text in ((header + "\n", body), ("", body), ("", spaced)):
        laid_out = start + "".join(word + random.choice(GAPS) for word in text.split())
        assert list(parse_formula(laid_out.encode(), "f").clauses()) == clauses


@seeded
@given(st.binary(max_size=40) | st.text("pcnf 012-\n(),%", max_size=30).map(str.encode))
def test_any_bytes_give_a_formula_or_a_printable_refusal(data):
    try:
        formula = parse_formula(data, "f")
    except InputError as error:
        assert str(error).startswith("f:")
        assert str(error).isprintable()
    else:
        assert parse_formula(formula.to_dimacs(), "f").to_dimacs() == formula.to_dimacs()


@pytest.mark.parametrize(
    ("suffix", "start"),
    [
        (".cnf", b"p cnf 4 2\n"),
        (".CNF", b"p cnf 4 2\n"),
        (".txt", b"(1,-2)(3)"),
        (".cnf.gz", b"\x1f\x8b"),
        (".txt.xz", b"\xfd7zXZ"),
        (".cnf.bz2", b"BZh"),
    ],
)
def test_the_suffix_tells_what_to_write(suffix, start, tmp_path):
    path = tmp_path / f"a.b{suffix}"
    write_formula(FORMULA, path)
    assert path.read_bytes().startswith(start)
    assert list(read_formula(path).clauses()) == [[1, -2], [3]]


def test_gzip_holds_the_text_and_no_time_stamp(tmp_path):
    write_formula(FORMULA, tmp_path / "a.txt.gz")
    data = (tmp_path / "a.txt.gz").read_bytes()
    assert (gzip.decompress(data), data[4:8]) == (b"(1,-2)(3)", bytes(4))


@pytest.mark.parametrize("name", ["a", "a.json", "a.gz", "a.cnf.zip", "a.cnf.gz.gz"])
def test_other_suffixes_write_nothing(name, tmp_path):
    with pytest.raises(InputError, match="which format"):
        write_formula(FORMULA, tmp_path / name)
    assert not list(tmp_path.iterdir())
