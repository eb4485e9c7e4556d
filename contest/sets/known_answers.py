"""Reads a table of known answers, as GBD or a spreadsheet exports it."""

import csv
import io
import logging
import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from contest.base.errors import InputError
from contest.base.files import as_utf8, reading
from contest.base.words import listed
from contest.formula.formula import Answer

log = logging.getLogger(__name__)

_WORDS: dict[str, Answer | None] = {
    **dict.fromkeys(("sat", "satisfiable", "s satisfiable"), "sat"),
    **dict.fromkeys(("unsat", "unsatisfiable", "s unsatisfiable"), "unsat"),
    **dict.fromkeys(("unknown", "empty", "none", "indeterminate", "open", "n/a", "na", "?"), None),
    "[none]": None,  # as GBD prints a missing value
}
# These mean an answer only under a heading that says so.
_CODES: dict[str, Answer | None] = {
    **dict.fromkeys(("10", "1", "true", "yes"), "sat"),
    **dict.fromkeys(("20", "0", "false", "no"), "unsat"),
    **dict.fromkeys(("", "-"), None),
}
# The best first. A results table of our own has both `expected` and an entrant's `answer`.
_HEADINGS = (
    "expected",
    "verified-result",
    "result",
    "answer",
    "satisfiable",
    "sat",
    "is_sat",
    "status",
)
_SEPARATORS = ",;\t| "
_CODE_PAGES = ("cp1252", "mac_roman", "cp850", "cp1250", "cp1251")
_GBD_NAME = re.compile(r"([0-9a-f]{32})-(.+)")
_GBD_HASH = re.compile(r"[0-9a-f]{32}")
_HINT = "each row needs a file's name, path or GBD hash, and sat, unsat or unknown"

Row = tuple[int, list[str]]  # with its line


def bare_name(name: str) -> str:
    for suffix in (".gz", ".xz", ".bz2", ".cnf", ".txt"):
        name = name.removesuffix(suffix) or name
    return name


def _spelling(path: str) -> str:
    return bare_name(unicodedata.normalize("NFC", path).replace("\\", "/").strip().lstrip("'"))


class _Names:
    """Finds the files that a cell may mean."""

    def __init__(self, files: list[Path]) -> None:
        self._files: dict[str, list[Path]] = defaultdict(list)
        for file in files:
            parts = _spelling(str(file)).split("/")
            tails = ["/".join(parts[start:]) for start in range(1, len(parts))]
            gbd = _GBD_NAME.fullmatch(parts[-1])
            for name in {*tails, *(gbd.groups() if gbd else ())}:
                self._files[name].append(file)

    def meant_by(self, cell: str) -> list[Path]:
        """By the longest end of its path that any file has."""
        parts = _spelling(cell).split("/")
        tails = ("/".join(parts[start:]) for start in range(len(parts)))
        return next((self._files[tail] for tail in tails if tail in self._files), [])

    def is_exact(self, cells: list[str], file: Path) -> bool:
        """Whether a cell names the file's folder too."""
        wanted = _spelling(f"{file.parent.name}/{file.name}")
        return any(f"/{_spelling(cell)}".endswith(f"/{wanted}") for cell in cells)

    def in_row(self, cells: list[str]) -> list[Path]:
        """The least ambiguous cell decides. A bare number is a name only if nothing else is."""
        names = [name for cell in cells for name in dict.fromkeys([cell, *cell.split(",")])]
        found = [(name.isdecimal(), files) for name in names if (files := self.meant_by(name))]
        files = min(found, key=lambda each: (each[0], len(each[1])), default=(0, []))[1]
        # In GBD, different formulas have the same name.
        hashes = tuple(filter(_GBD_HASH.fullmatch, names)) or ("",)
        return [f for f in files if f.name.startswith(hashes) or not _GBD_NAME.fullmatch(f.name)]


def _readings(data: bytes) -> Iterator[list[Row]]:
    try:
        texts = [data.decode()]
    except UnicodeDecodeError:
        texts = [data.decode(page, errors="replace") for page in _CODE_PAGES]
    for text in texts:
        for separator in _SEPARATORS:
            reader = csv.reader(
                io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True
            )
            try:
                yield [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
            except csv.Error:
                continue


def _answer_column(rows: list[Row], names: _Names) -> tuple[int | None, int]:
    """And how many columns the header has."""
    for _, cells in rows[:20]:
        words = [cell.lower().rstrip("?") for cell in cells]
        if names.in_row(cells):
            break
        heading = next((heading for heading in _HEADINGS if heading in words), None)
        if heading and len(cells) > 1 and not _has_answer_word(cells, rows, heading):
            return words.index(heading), len(words)
    return None, 0


def _has_answer_word(cells: list[str], rows: list[Row], heading: str) -> bool:
    """`sat` heads a column only if that column does not go on to hold such words."""
    column = [cell.lower().rstrip("?") for cell in cells].index(heading)
    below = [row[column].lower() for _, row in rows if row is not cells and len(row) > column]
    return heading in _WORDS and any(word in _WORDS for word in below)


def _answer_in(cells: list[str], column: int | None, width: int, place: str) -> Answer | None:
    # GBD quotes nothing, and joins several values by commas. Then only words can be trusted.
    parts = [part.lower() for cell in cells for part in cell.split(",")]
    is_shifted = any(cells[width:]) and any(part in _WORDS for part in parts)
    if column is not None and not is_shifted:
        word = cells[column].lower() if column < len(cells) else ""
        word = word.removesuffix(".0").removesuffix(",0")
        if "," in word:
            return _answer_in([word], None, 0, place)
        if word not in _WORDS | _CODES:
            raise InputError(f"{place}: '{cells[column][:40]}' is no answer", _HINT)
        return (_WORDS | _CODES)[word]
    said = {_WORDS[part] for part in parts if part in _WORDS}
    if len(said - {None}) > 1 or (not said and "" not in cells):
        hint = "give the answers' column the heading `result`; " + _HINT
        raise InputError(f"{place}: this row does not hold one answer", hint)
    return next(iter(said - {None}), None)


def read_answers(table: Path, files: list[Path]) -> dict[Path, Answer]:
    with reading(table):
        data = as_utf8(table.read_bytes()).removesuffix(b"\x1a")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"SQLite format")):
        raise InputError(f"{table}: this is a workbook or a database", "export it as CSV")
    names = _Names(files)

    def fit(rows: list[Row]) -> tuple[int, int]:
        named = [cells for _, cells in rows if len(cells) > 1 and names.in_row(cells)]
        return sum(any(c.lower() in _WORDS | _CODES for c in cells) for cells in named), len(named)

    rows = max(_readings(data), key=fit, default=[])
    if not any(fit(rows)):
        raise InputError(
            f"{table}: no row names a file of its group, such as {files[0].name}", _HINT
        )
    column, width = _answer_column(rows, names)
    answers: dict[Path, Answer] = {}
    lines: dict[Path, int] = {}
    named = [
        (line, cells, names.in_row([cell for n, cell in enumerate(cells) if n != column]))
        for line, cells in rows
    ]
    exact = {each[0] for _, cells, each in named if each and names.is_exact(cells, each[0])}
    for line, cells, meant in named:
        # Such a row is about a namesake in a folder that the group does not take.
        if (
            meant
            and set(meant) <= exact
            and "/" in _spelling("".join(cells))
            and not names.is_exact(cells, meant[0])
        ):
            continue
        if not meant or not (answer := _answer_in(cells, column, width, f"{table}:{line}")):
            continue
        if len(meant) > 1:
            either = listed((f"{path.parent.name}/{path.name}" for path in meant), most=3)
            raise InputError(f"{table}:{line}: this row could mean {either}", "give its folder too")
        if answers.setdefault(meant[0], answer) != answer:
            raise InputError(
                f"{table}:{line}: line {lines[meant[0]]} says otherwise of {meant[0].name}"
            )
        lines[meant[0]] = line
    root = os.path.commonpath([file.parent for file in files])
    if missing := [str(file.relative_to(root)) for file in files if file not in answers]:
        log.info("%s has no answer for %s", table.name, listed(missing, most=5))
    return answers
