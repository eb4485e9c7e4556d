"""Gives authors their private links, from names or from a class list."""

import csv
import io
import logging
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from contest.api.folder import Folder
from contest.base.errors import InputError, suggest
from contest.base.files import as_utf8, reading
from contest.base.words import listed
from contest.server.records import Records

log = logging.getLogger(__name__)

DEFAULT_URL = "http://127.0.0.1:8000"
MAX_NAME_BYTES = 120

# Each way in which a class list may head the columns of a name.
_HEADINGS = (
    ("name",), ("fullname",), ("student",), ("studentname",), ("author",),
    ("firstname", "lastname"), ("firstname", "surname"), ("givenname", "familyname"),
    ("vorname", "nachname"), ("username",),
)  # fmt: skip
_NOT_STUDENTS = ("Points Possible", "Student, Test", "Test Student")  # in Canvas's grade book


def author_name(given: str) -> str:
    """As given, but for what a file's name cannot hold."""
    name = " ".join(unicodedata.normalize("NFC", given).split())
    name = "".join("_" if c in "/\\" or unicodedata.category(c)[0] == "C" else c for c in name)
    name = name.lstrip(". ")
    if not name or len(name.encode()) > MAX_NAME_BYTES:
        raise InputError(
            f"'{given[:60]}' cannot be a name", f"a name has 1 to {MAX_NAME_BYTES} bytes"
        )
    return name


def read_class_list(path: Path) -> list[tuple[str, str]]:
    """Names, each with its e-mail address if the list has one."""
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
    for separator in ",;\t":
        rows = [
            [cell.strip() for cell in row]
            for row in csv.reader(
                io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True
            )
        ]
        if people := _under_headings(rows):
            return people
    names = [name.strip(' \t,;"') for name in text.splitlines()]
    for number, name in enumerate(names, 1):
        if re.search(r"[;\t]|,.*,|,.*[@\d]", name):
            hint = "head the column of names with `name`, or give just one name on each line"
            raise InputError(f"{path}:{number}: cannot tell which part is the name", hint)
    return [(name, "") for name in names if name]


def _under_headings(rows: list[list[str]]) -> list[tuple[str, str]]:
    for place, row in enumerate(rows[:10]):
        words = [re.sub(r"[\W_]", "", cell.lower()) for cell in row]
        headings = sorted((h for h in _HEADINGS if set(h) <= set(words)), key=len, reverse=True)
        if not headings:
            continue
        columns = [words.index(word) for word in headings[0]]
        mail = next((n for n, word in enumerate(words) if "mail" in word), len(words))
        padded = [row + [""] * (len(words) + 1) for row in rows[place + 1 :]]
        people = [(" ".join(row[n] for n in columns).strip(), row[mail]) for row in padded]
        left_out = ("", *_NOT_STUDENTS) if "sisuserid" in words or "section" in words else ("",)
        return [(name, address) for name, address in people if name not in left_out]
    return []


def invite(folder: Folder, people: Sequence[tuple[str, str]]) -> list[dict[str, str]]:
    """All of them, or none. Whoever was invited before gets a further link."""
    names = [author_name(name) for name, _ in people]
    if twice := [name for name, times in Counter(names).items() if times > 1]:
        raise InputError(
            f"named twice: {listed(twice)}", "tell namesakes apart, as with an initial"
        )
    base, rows = (folder.config.serve.url or DEFAULT_URL).rstrip("/"), []
    with closing(Records(folder.path)) as records, records.transaction(writes=True):
        known = {author.name for author in records.authors()}
        if taken := [name for name in names if name in folder.entrants and name not in known]:
            hint = "choose another name, or move that entrant away"
            raise InputError(f"there is an entrant of this name already: {listed(taken)}", hint)
        for name, (_, address) in zip(names, people, strict=True):
            token = records.new_token(name)
            row = {"name": name, "token": token, "link": f"{base}/join/{token}"}
            rows.append(row | ({"email": address} if any(each for _, each in people) else {}))
    if again := [name for name in names if name in known]:
        log.info("invited before, and their earlier links still work: %s", listed(again))
    return rows


def revoke(folder: Folder, names: Sequence[str]) -> None:
    with closing(Records(folder.path)) as records, records.transaction(writes=True):
        known = [author.name for author in records.authors()]
        for name in map(author_name, names):
            if name not in known:
                raise InputError(f"nobody named '{name}' has been invited", suggest(name, known))
            records.revoke(name)
