"""`contest import`, on downloads laid out as Moodle's and Canvas's are."""

import pytest

from contest.api.folder import Folder
from contest.field.archives import read_archive
from tests.field.programs import STANDARD, hand_in, one_formula, zip_of
from tests.support import cli, entrant, write_contest

SCRIPT = {"p/entrant.yaml": "command: sh run.sh", "p/run.sh": "exit 10"}


def imported(folder, files):
    (folder / "download.zip").write_bytes(zip_of(files))
    return cli(folder, "import", "download.zip").stdout


def test_moodle(tmp_path):
    held = hand_in(tmp_path, {}, groups=one_formula(tmp_path))
    said = imported(
        tmp_path,
        {
            "Zoë O'Neil_11_assignsubmission_file_/solver.c": entrant(),
            "Zoë O'Neil_11_assignsubmission_file_/report.pdf": "",
            "Student Two_12_assignsubmission_file/handin.zip": zip_of(SCRIPT),
            "Student Two_13_assignsubmission_file_main.py": STANDARD,
            "Student Four_14_assignsubmission_onlinetext_/onlinetext.html": "see mail",
            "Student Five_15_assignsubmission_file_/code.rar": "",
            "grades.csv": "",
        },
    )
    board = held.run()
    assert set(board.entrant[board.solved == 1]) == {
        "zoë-o-neil",
        "student-two-12",
        "student-two-13",
    }
    for name in ("report.pdf", "onlinetext.html", "code.rar", "grades.csv"):
        assert any("not placed" in line and name in line for line in said.splitlines())


def test_canvas_and_a_second_import(tmp_path):
    held = hand_in(tmp_path, {}, groups=one_formula(tmp_path))
    files = {
        "onestudent_7_100_run-2.sh": "exit 10",
        "onestudent_7_99_run.sh": "exit 20",
        "onestudent_7_101_entrant.yaml": "command: sh run.sh",
        "twostudent_LATE_8_102_my_solver-1.c": entrant(),
        "boehm_9_103_a.c": entrant(),
    }
    assert "a later version" in imported(tmp_path, files)
    assert set(held.run().query("solved == 1").entrant) == {"onestudent", "twostudent", "boehm-9"}
    said = imported(tmp_path, {"twostudent_8_104_a.py": STANDARD, "boehm_9_103_a.c": entrant()})
    assert "boehm-9: unchanged" in said and "twostudent: replaced" in said
    (kept,) = tmp_path.glob("entrants/.earlier/*/twostudent.c")
    assert kept.read_text() == entrant() and list(held.run().solved) == [1, 1, 1]


def test_what_cannot_be_imported_changes_nothing(tmp_path):
    write_contest(tmp_path, {})
    (tmp_path / "d.zip").write_bytes(zip_of({"a_1_2_x.c": "", "../b_1_2_x.c": ""}))
    assert "submissions: {}" in cli(tmp_path, "import", "d.zip", expect=2).stderr
    hand_in(tmp_path, {})
    assert "leads out" in cli(tmp_path, "import", "d.zip", expect=2).stderr
    assert not list((tmp_path / "entrants").iterdir())


def test_anonymous_authors_groups_and_numbered_files(tmp_path):
    hand_in(tmp_path, {})
    files = {
        "anon_x7Kq2_100_a.c": "",
        "LATE_anon_9ZZab_101_a.c": "",
        "Participant_31_assignsubmission_file/a.c": "",
        "Default group_assignsubmission_file/a.c": "",
        "Team 7_5_assignsubmission_file_part-1.c": "",
        "onestudent_7_102_part-1.c": "",
        "onestudent_7_103_part-2.c": "",
        "onestudent_7_104_Makefile-3": "",
        "twostudent_LATE_8_link.html": "",
    }
    (tmp_path / "download.zip").write_bytes(zip_of(files))
    outcome = Folder(tmp_path).import_download(tmp_path / "download.zip")
    anonymous = {"anon-x7Kq2", "anon-9ZZab", "participant-31"}
    assert set(outcome.placed) == anonymous | {"default-group", "team-7", "onestudent"}
    assert outcome.left_out == {
        "twostudent_LATE_8_link.html": "it is text typed into the course's page"
    }
    placed = read_archive((tmp_path / "entrants/onestudent.zip").read_bytes())
    assert set(placed) == {"part-1.c", "part-2.c", "Makefile"}


@pytest.mark.parametrize(
    "path",
    ["Zoë Student_7_assignsubmission_file/a.c", "studentzoë_7_100_a.c"],
    ids=["moodle", "canvas"],
)
def test_an_author_who_is_in_twice_is_pointed_out(tmp_path, path):
    field = dict.fromkeys(["Zoë Student", "ab", "ba"], entrant())
    imported(write_contest(tmp_path, field, sections={"submissions": {}}), {path: entrant()})
    said = cli(tmp_path, "run").stderr
    assert "'Zoë Student' may be the same author" in said and said.count("same author") == 1
