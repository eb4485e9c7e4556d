"""Class lists, names and deadlines, as organisers write them."""

from datetime import UTC, datetime

import pytest

import contest
from contest.api.folder import Folder
from contest.server.class_lists import read_class_list
from contest.server.invitations import invite
from tests.server.running import course, invited
from tests.support import GROUPS, cli, entrant, write_contest

NAMES = ["Zoë Student", "Second Student"]
LISTS = {
    "lines": "Zoë Student\r\n\r\nSecond Student",
    "moodle": '"First name","Last name","Email address"\n'
    "Zoë,Student,z@example.org\nSecond,Student,\n",
    "canvas": "Student,ID,Section\n    Points Possible,,\nZoë Student,1,A\nSecond Student,2,A\n",
    "excel": "Class of 2027;\n;\nNo.;Name\n1;Zoë Student\n2;Second Student\n;\n".encode(
        "utf-8-sig"
    ),
    "total row": "Name,Points\nZoë Student,3\nSecond Student,4\nTotal: 2,7\nOverall average,3.5",
    "fenced": "```text\nZoë Student\nSecond Student\n```",
    "markdown": "# Class\n\n| Name | Nr |\n|:--|---|\n| Zoë Student | 1 |\n| Second Student | 2 |",
    "unicode text": "Name\tGroup\nZoë Student\t1\nSecond Student\t2".encode("utf-16"),
}


def class_list(folder, content):
    (folder / "class.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_class_list(folder / "class.csv")


@pytest.mark.parametrize("form", LISTS)
def test_a_class_list(tmp_path, form):
    assert [name for name, _ in class_list(tmp_path, LISTS[form])] == NAMES


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Name\nZoë".encode("cp1252"), "class.csv:2: .* not UTF-8"),
        ("A;1\nB;2", "which part is the name"),
        ("Last name,Group\nSecond,A", "class.csv:1: cannot tell"),
        ("E-mail\nz@example.org", "class.csv:1: cannot tell"),
        ("Last name,Email\nStudent,s@example.org\nThird,t@example.org", "class.csv:1: cannot tell"),
        ("Name,Email\n", "names nobody"),
        ('Name\n"' + "x" * 200_000, "class.csv:2: field larger"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_an_unclear_list_is_refused(tmp_path, content, words):
    with pytest.raises(contest.InputError, match=words):
        class_list(tmp_path, content)


def test_a_name_never_leaves_the_folder_or_takes_anothers_place(tmp_path):
    (course(tmp_path) / "entrants/boehm.c").write_text(entrant())

    def names(*given):
        return [row["name"] for row in invite(Folder(tmp_path), [(name, "") for name in given])]

    assert names("../../x", ".hidden", "a\x1b[2J\nb") == ["_.._x", "hidden", "a_[2J b"]
    for given in (["new", "boehm"], ["twin", " twin"], [""], ["x" * 200]):
        with pytest.raises(contest.InputError):
            names(*given)


@pytest.mark.parametrize(
    "text",
    [
        "2027-07-01 14:00 Europe/Berlin",
        "2027-07-01T14:00:00+02:00",
        "2027-07-01 07:00 -05:00",
        "2027-07-01 12:00 UTC",
    ],
)
def test_a_deadline(tmp_path, text):
    (tmp_path / "contest.yaml").write_text(f"serve:\n  deadline: {text}")
    assert Folder(tmp_path).config.serve.deadline == datetime(2027, 7, 1, 12, tzinfo=UTC)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("deadline: 2027-07-01 14:00:00", "one time zone"),
        ("deadline: 2027-07-01", "needs a time"),
        ("deadline: 2027-07-01 14:00 EST", "full name"),
        ("deadline: 2027-10-31 02:30 Europe/Berlin", "clocks change"),
        ("deadline: next Friday", "such as"),
        ("final: [hrad]", "no set 'hrad'"),
    ],
)
def test_an_unclear_setting_is_refused(tmp_path, line, words):
    (tmp_path / "contest.yaml").write_text(f"serve:\n  {line}")
    with pytest.raises(contest.InputError, match=f"contest.yaml:2: .*{words}"):
        Folder(tmp_path)


def test_a_plain_run_holds_the_final_whatever_its_name(tmp_path):
    sets = {name: {"groups": GROUPS} for name in ("easy", "hard", "exam")}
    write_contest(tmp_path, {"a": entrant()}, sets=sets, sections={"serve": {"final": "exam"}})
    invited(tmp_path, "b")
    assert "anybody could guess the seed of 'exam'" in cli(tmp_path, "run").stderr
    assert set(contest.Contest(tmp_path).results().set) == {"easy", "exam"}
    cli(tmp_path, "generate", "--set", "exam", "--seed", 987654321987)
    assert "guess" not in cli(tmp_path, "run").stderr
