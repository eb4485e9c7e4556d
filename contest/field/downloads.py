"""Unpacks a course's bulk download from Moodle or Canvas into one entrant for each author."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import permutations
from pathlib import Path, PurePosixPath

from contest.base.errors import InputError
from contest.base.files import BUNDLED, reading, write_atomically
from contest.config.schema import Config
from contest.field.archives import (
    ARCHIVE_SUFFIX,
    OTHER_ARCHIVE_SUFFIX,
    Bounds,
    Refused,
    read_archive,
    read_folder,
)
from contest.field.entrants import Files
from contest.field.placing import packed_entry, place_entry, plain_name
from contest.field.submissions import DOCUMENT, SINGLE_FILE_SUFFIXES, without_top_folder

DOWNLOAD = Bounds(total_bytes=4 * 2**30, files=100_000)

# Ada Lovelace_123456_assignsubmission_file/solver.zip; without folders, the slash is missing.
# The default group has no number.
_MOODLE = re.compile(
    r"(?s)(?P<name>[^/]+?)(?:_(?P<id>\d+))?_assignsubmission_(?P<kind>[a-z]+)_?/?(?P<path>.*)"
)
# lovelaceada_LATE_1234_567890_solver-2.zip, where -2 counts the times that it was handed in.
# Under anonymous grading: LATE_anon_x7Kq2_567890_solver.zip.
_CANVAS_AUTHOR = (
    r"(?s)(?:LATE_(?=anon_))?(?P<name>[^/]+?)(?:_(?i:late))?_(?P<id>\d+|(?<=anon_)[^\W_]{5})_"
)
_CANVAS = re.compile(_CANVAS_AUTHOR + r"(?P<file>\d+)_(?P<path>[^/]+)")
_CANVAS_TYPED = re.compile(_CANVAS_AUTHOR + r"(?P<path>(?P<kind>text|link)\.html)")
_ANONYMOUS = ("anon", "participant")
_HANDED_IN_AGAIN = re.compile(r"-\d{1,2}(?=(\.tar)?(\.\w+)?$)")


@dataclass
class Imported:
    placed: dict[str, str] = field(default_factory=dict)  # each entrant, and what became of it
    left_out: dict[str, str] = field(default_factory=dict)  # each file, and why


HandedIn = dict[str, tuple[str, bytes]]  # by an author's own path: the download's, and the content


def import_download(download: Path, folder: Path, config: Config) -> Imported:
    outcome = Imported()
    authors = _by_author(_read(download), outcome.left_out)
    if not authors:
        hint = (
            'Moodle\'s is called "Download all submissions", and Canvas\'s "Download Submissions"'
        )
        raise InputError(f"{download}: nothing in it is named as Moodle or Canvas do", hint)
    namesakes = defaultdict(list)
    for name, number in authors:
        namesakes[name].append(number)
    for (name, number), handed_in in sorted(authors.items()):
        # A late namesake, or an entrant that is not this author's, must not lose its place.
        is_shared = namesakes[name][1:] and _owner(folder, name) != number
        if is_shared or name in _ANONYMOUS or _is_taken(name, number, folder, config):
            name = f"{name}-{number}"
        if entry := _as_one_entry(handed_in, outcome.left_out):
            outcome.placed[name] = place_entry(folder, name, *entry)
            write_atomically(_owner_file(folder, name), number.encode())
    return outcome


def _read(download: Path) -> Files:
    try:
        with reading(download):
            return (
                read_folder(download, DOWNLOAD)
                if download.is_dir()
                else read_archive(download.read_bytes(), DOWNLOAD)
            )
    except Refused as refusal:
        raise InputError(f"{download}: {refusal}") from None


def _owner_file(folder: Path, name: str) -> Path:
    return folder / "entrants/.authors" / name


def _owner(folder: Path, name: str) -> str | None:
    file = _owner_file(folder, name)
    return file.read_text() if file.exists() else None


def _is_taken(name: str, number: str, folder: Path, config: Config) -> bool:
    return (
        name in config.entrants
        or (BUNDLED / f"entrants/{name}.c").exists()
        or _owner(folder, name) not in (None, number)
    )


def _by_author(files: Files, left_out: dict[str, str]) -> dict[tuple[str, str], HandedIn]:
    """By name and number."""
    authors: dict[tuple[str, str], HandedIn] = defaultdict(dict)
    for original in sorted(files, key=_file_number):
        parts = original.split("/")
        tails = ["/".join(parts[start:]) for start in range(min(3, len(parts)))]
        schemes = (_MOODLE, _CANVAS, _CANVAS_TYPED)
        found = next(filter(None, (s.fullmatch(tail) for s in schemes for tail in tails)), None)
        if not found or not found["path"]:
            left_out[original] = "it is empty" if found else "its name does not tell whose it is"
        elif found.groupdict().get("kind", "file") != "file":
            left_out[original] = "it is text typed into the course's page"
        else:
            own = authors[plain_name(found["name"]), found["id"] or "0"]
            own[found["path"]] = original, files[original]
    return {author: _as_first_named(own, left_out) for author, own in authors.items()}


def _as_first_named(handed_in: HandedIn, left_out: dict[str, str]) -> HandedIn:
    """Undoes Canvas's counting. But part-1.c beside part-2.c, with no part.c, are two files."""
    first = {
        path: _HANDED_IN_AGAIN.sub("", path, count=1) if _file_number(original) else path
        for path, (original, _) in handed_in.items()
    }
    versions = Counter(first.values())
    renamed: HandedIn = {}
    for path, file in handed_in.items():
        name = first[path] if versions[first[path]] == 1 or first[path] in handed_in else path
        if name in renamed:
            left_out[renamed[name][0]] = "a later version was handed in"
        renamed[name] = file
    return renamed


def _file_number(name: str) -> int:
    """Canvas's, or else 0."""
    found = _CANVAS.fullmatch(name.rpartition("/")[2])
    return int(found["file"][:18]) if found and "_assignsubmission_" not in name else 0


def _as_one_entry(handed_in: HandedIn, left_out: dict[str, str]) -> tuple[str, bytes] | None:
    """A suffix and the content of one file for entrants/."""
    files: Files = {}
    for path, (original, content) in handed_in.items():
        if DOCUMENT.search(path):
            left_out[original] = "it is a document"
        elif OTHER_ARCHIVE_SUFFIX.search(path) and not ARCHIVE_SUFFIX.search(path):
            left_out[original] = "only zip and tar archives are read"
        else:
            files[path] = content
    archives = [path for path in files if ARCHIVE_SUFFIX.search(path)]
    if len(files) > 1 and archives[1:]:
        left_out |= {handed_in[path][0]: "its author handed in several archives" for path in files}
        return None
    if archives and not any(_is_code(path) for path in files):
        left_out |= {
            handed_in[p][0]: "it lies beside an archive" for p in files if p not in archives
        }
        files = {archives[0]: files[archives[0]]}
    elif archives:
        try:
            files = without_top_folder(read_archive(files.pop(archives[0]))) | files
        except Refused as refusal:
            left_out[handed_in[archives[0]][0]] = str(refusal)
    return packed_entry(files) if files else None


def _is_code(path: str) -> bool:
    return (
        PurePosixPath(path).suffix.lower() in (".c", ".h", ".sh", ".yaml", *SINGLE_FILE_SUFFIXES)
        or path.lower() == "makefile"
    )


def possible_doubles(folder: Path, names: Iterable[str]) -> list[tuple[str, str]]:
    """Each imported entrant with another of the same letters: Canvas drops spaces, and reorders."""
    alike = defaultdict(list)
    for name in names:
        alike["".join(sorted(plain_name(name).replace("-", "")))].append(name)
    return [
        (imported, other)
        for group in alike.values()
        for imported, other in permutations(group, 2)
        if _owner(folder, imported) and not _owner(folder, other)
    ]
