"""Benchmark collections: lists of files, and tables of known answers."""

import pytest

import contest
from contest.sets.known_answers import read_answers
from tests.support import entrant, write_contest

HASH = "0123456789abcdef" * 2
FILES = {
    "a/x.cnf": "1 0",
    "b/x.cnf": "1 0 -1 0",
    f"a/{HASH}-gbd.cnf": "2 0",
    "a/Dörre 1.cnf": "2 0 -2 0",
}


def collection(folder, table, files=("a/*.cnf", "b/x.cnf"), **settings):
    for path, text in FILES.items():
        (folder / path).parent.mkdir(exist_ok=True)
        (folder / path).write_text(text)
    (folder / "known.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
    groups = {"g": {"files": list(files), "answers": "known.csv"}}
    return contest.Contest(
        write_contest(folder, {}, groups=groups, **{"limits": {"key_cpu": 0}} | settings)
    )


def answers(held):
    table = held.generate("easy")
    return dict(zip(table.formula, table.expected.fillna("none"), strict=True))


ALL = {f"{HASH}-gbd": "sat", "Dörre 1": "unsat", "x~1": "sat", "x~2": "unsat"}
PLAIN = "file,answer\na/x.cnf,sat\nb/x.cnf,UNSAT\ngbd.cnf,Satisfiable\nDörre 1.cnf,unsat\n"
TABLES = {
    "plain": PLAIN,
    "no header": PLAIN.partition("\n")[2],
    "excel": ("sep=;\n" + PLAIN.replace(",", ";")).replace("\n", "\r\n").encode("cp1252"),
    "mac": PLAIN.replace("\n", "\r").encode("mac_roman"),
    "unicode text": PLAIN.replace(",", "\t").encode("utf-16"),
    "title and padding": "Known answers,,\n,,\n" + PLAIN.replace(",", " , ") + "\n\n",
    "windows paths": PLAIN.replace("a/x", "C:\\data\\a\\x").encode("utf-8-sig"),
    "exit codes": "n,Instance,Result\n1,a/x,10\n2,b/x,20\n3,gbd,10.0\n4,Dörre 1,20\n",
    "truth values": "name|SAT\na/x.cnf|TRUE\nb/x.cnf|FALSE\ngbd.cnf.xz|TRUE\nDörre 1|FALSE\n",
    "gbd": f"hash filename result\n{HASH} old.cnf.xz,new.cnf.xz sat\nff other.cnf.xz unknown\n"
    '1 a/x.cnf sat\n2 b/x.cnf unsat\n3 "Dörre 1.cnf" unsat\n',
}


@pytest.mark.parametrize("table", TABLES)
def test_a_table_of_answers_in_any_form(tmp_path, table):
    assert answers(collection(tmp_path, TABLES[table])) == ALL


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("x.cnf,sat", r"known.csv:1: .*a/x.cnf and b/x.cnf"),
        ("gbd,sat\ngbd,unsat", "known.csv:2: line 1 says otherwise"),
        ("file,result\ngbd,maybe", "known.csv:2: 'maybe' is no answer"),
        ("gbd,sat,unsat", "known.csv:1: .* one answer"),
        ("gbd,1", "known.csv:1: .* one answer"),
        ("other.cnf,sat", "no row names a file"),
        (b"PK\x03\x04", "workbook"),
    ],
)
def test_a_table_that_is_unclear_is_refused(tmp_path, table, words):
    with pytest.raises(contest.InputError, match=words):
        collection(tmp_path, table).generate("easy")


def test_the_table_is_read_anew_and_checked_evidence_overrules_it(tmp_path, caplog):
    assert answers(collection(tmp_path, PLAIN)) == ALL
    edited = answers(collection(tmp_path, "b/x.cnf,sat"))
    assert list(edited.values()) == ["none"] * 3 + ["sat"]
    assert answers(collection(tmp_path, PLAIN, files=["b/*"])) == {"x": "unsat"}
    assert answers(collection(tmp_path, "gbd,unknown", limits={})) == ALL
    assert answers(collection(tmp_path, "b/x.cnf,sat")) == ALL
    assert "b/x.cnf is listed as sat, but a checked proof" in caplog.text


def test_results_name_each_formulas_source(tmp_path):
    held = collection(tmp_path, PLAIN, files=["*/x.cnf", "a/x.cnf"])
    (tmp_path / "entrants/a.c").write_text(entrant())
    held.run()
    assert list(held.results().source) == ["a/x.cnf", "b/x.cnf"]


def test_all_bad_files_are_listed_at_once_and_none_is_dropped_in_silence(tmp_path, caplog):
    held = collection(tmp_path, PLAIN)
    (tmp_path / "a/gone.cnf").symlink_to("nowhere")
    (tmp_path / "a/folder.cnf").mkdir()
    for name in ("bad1", "bad2"):
        (tmp_path / f"a/{name}.cnf").write_text("p cnf 1 2\n1 0\n")
    with pytest.raises(contest.InputError, match=r"(?s)bad1.cnf:1.*bad2.cnf:1"):
        held.generate("easy")
    assert "a/gone.cnf is left out" in caplog.text and "a/folder.cnf is left out" in caplog.text
    with pytest.raises(contest.InputError, match=r"(?s)'c/\*'.*'d.cnf'"):
        collection(tmp_path, PLAIN, files=["c/*", "b/*", "d.cnf"]).generate("easy")


def test_a_key_that_does_not_fit_is_missing_until_there_is_room(tmp_path, caplog):
    (tmp_path / "wide.txt").write_text("(300000)")
    for memory, expected in (("16 MiB", "none"), ("2 GiB", "sat")):
        write_contest(tmp_path, {}, groups={"g": {"files": "wide.txt"}}, limits={"memory": memory})
        assert answers(contest.Contest(tmp_path)) == {"wide": expected}
    assert "16 MiB" in caplog.text


@pytest.mark.parametrize(
    "table",
    [
        "{a} sat\n{b} [None]",
        "hash result\n{a} sat\n{a} sat\n{b} [None]",
        "hash family result\n{a} two words sat\n{b} [None] unknown",
        "hash,filename,result\n{a},a.cnf,old.cnf,sat",
        "hash result\n{a} unknown,sat",
        "hash filename result\n{a} a.cnf sat\n{other} b.cnf unsat",
    ],
)
def test_what_gbd_prints(tmp_path, table):
    hashes = {"a": "a" * 32, "b": "b" * 32, "other": "c" * 32}
    (tmp_path / "known").write_text(table.format(**hashes))
    files = [tmp_path / f"{hashes[name]}-{name}.cnf.xz" for name in "ab"]
    assert read_answers(tmp_path / "known", files) == {files[0]: "sat"}


def test_namesakes_without_an_answer_are_told_apart(tmp_path, caplog):
    (tmp_path / "known.csv").write_text("y.cnf,sat")
    with caplog.at_level("INFO"):
        read_answers(
            tmp_path / "known.csv", [tmp_path / p for p in ("a/x.cnf", "b/x.cnf", "b/y.cnf")]
        )
    assert "no answer for a/x.cnf and b/x.cnf" in caplog.text
