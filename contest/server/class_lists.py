"""Reads a class list: a table with headings, as Moodle and Canvas export it, or a name a line."""

import csv
import io
import logging
import re
from pathlib import Path

from contest.base.errors import InputError
from contest.base.files import as_utf8, reading
from contest.base.words import listed

log = logging.getLogger(__name__)

Person = tuple[str, str]  # a name, and an e-mail address if the list has one

# Each way in which a class list may head the columns of a name.
_HEADINGS = (
    ("name",), ("fullname",), ("student",), ("studentname",), ("author",),
    ("firstname", "lastname"), ("firstname", "surname"), ("givenname", "familyname"),
    ("vorname", "nachname"), ("username",),
)  # fmt: skip
_NOT_STUDENTS = ("Points Possible", "Student, Test", "Test Student")  # in Canvas's grade book
_OTHER_HEADING = re.compile(
    r"(e?mail|group|section|matrikel)\w*|(student|user|sisuser)?id(number)?|nr"
)
# What a spreadsheet or a Markdown page puts around its rows.
_NO_NAME = re.compile(
    r"(?i)((grand |sub|overall )?(total|sum|summe|gesamt|count|average|mean|mittelwert)\b[\W\d]*)"
    r"|```.*|~~~.*|#.*|[\W_]+"
)
_HINT = "head the column of names with `name`, or give just one name on each line"


def read_class_list(path: Path) -> list[Person]:
    text = _text_of(path)
    tables = (_under_headings(_rows(text, separator, path)) for separator in ",;\t|")
    people = next((table for table in tables if table is not None), None)
    people = _one_a_line(text, path) if people is None else people
    if others := [name for name, _ in people if _NO_NAME.fullmatch(name)]:
        log.info("%s: not taken for names: %s", path, listed(others))
    if not (people := [person for person in people if person[0] not in others]):
        raise InputError(f"{path}: this list names nobody")
    return people


def _text_of(path: Path) -> str:
    with reading(path):
        data = as_utf8(path.read_bytes()).removesuffix(b"\x1a")
    try:
        text = data.decode()
    except UnicodeDecodeError as error:
        line = len(data[: error.start + 1].splitlines())
        raise InputError(
            f"{path}:{line}: this text is not UTF-8", "save the list as CSV UTF-8"
        ) from None
    if "\0" in text:
        raise InputError(f"{path}: this is not text", "save the list as CSV UTF-8")
    return text


def _rows(text: str, separator: str, path: Path) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    try:
        return [[cell.strip() for cell in row] for row in reader]
    except csv.Error as error:
        raise InputError(f"{path}:{reader.line_num}: {error}", _HINT) from None


def _as_heading(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.lower())


def _is_heading(cell: str) -> bool:
    word = _as_heading(cell)
    is_half_a_name = any(word in heading for heading in _HEADINGS if heading[1:])
    return is_half_a_name or bool(_OTHER_HEADING.fullmatch(word))


def _one_a_line(text: str, path: Path) -> list[Person]:
    names = [name.strip(' \t,;"') for name in text.splitlines()]
    for number, name in enumerate(names, 1):
        # "Student, Zoë" is a name. "Student,A" is two columns.
        if re.search(r"[;\t|]|,.*,|,.*[@\d]|,\S", name) or any(map(_is_heading, name.split(","))):
            raise InputError(f"{path}:{number}: cannot tell which part is the name", _HINT)
    return [(name, "") for name in names if name]


def _under_headings(rows: list[list[str]]) -> list[Person] | None:
    for place, row in enumerate(rows[:10]):
        words = [*map(_as_heading, row)]
        headings = sorted((h for h in _HEADINGS if set(h) <= set(words)), key=len, reverse=True)
        if not headings or "@" in "".join(row):  # with an address, it is somebody's row
            continue
        columns = [words.index(word) for word in headings[0]]
        mail = next((n for n, word in enumerate(words) if "mail" in word), len(words))
        padded = [row + [""] * (len(words) + 1) for row in rows[place + 1 :]]
        people = [(" ".join(row[n] for n in columns).strip(), row[mail]) for row in padded]
        left_out = ("", *_NOT_STUDENTS) if "sisuserid" in words or "section" in words else ("",)
        return [(name, address) for name, address in people if name not in left_out]
    return None
