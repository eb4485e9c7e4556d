"""The organiser's files that an entrant depends on, so that a change to one is noticed."""

import functools
import hashlib
import os
import re
from collections.abc import Iterable, Iterator
from fnmatch import fnmatch
from itertools import islice
from pathlib import Path

from contest.base.files import fingerprint

CONTEST_SECRETS = ("formulas", "entrants", "results.sqlite*", "*.yaml", ".git", "server")

MAX_FILES = 2000  # of one folder; of a larger one, only sizes and dates are compared
MAX_SCRIPT_BYTES = 2**20

_NO_INPUTS = (*CONTEST_SECRETS, "report.html", "studies", ".*")
_SCRIPT_SUFFIXES = ("", ".sh", ".bash", ".py", ".pl", ".rb", ".js", ".mjs", ".jl", ".lua", ".R")
_SYSTEM = re.compile(r"/(usr|s?bin|lib\w*|dev|proc|sys|etc)/")
_PATH_LIKE = re.compile(r"[\w.+/-]+")

# By each file's path, as seen from the contest folder, a hash of its content.
Inputs = dict[str, str]


@functools.lru_cache(maxsize=2**14)
def _content_hash(path: Path, *_signature: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def file_hash(path: Path) -> str:
    status = path.stat()
    return _content_hash(path, status.st_ino, status.st_size, status.st_ctime_ns)


def files_in(path: Path) -> Iterator[Path]:
    """`path` itself, if it is a file."""
    if path.is_file():
        yield path
    for folder, children, names in os.walk(path):
        children[:] = sorted(set(children) - {".git", "__pycache__"})
        yield from filter(Path.is_file, (Path(folder, name) for name in sorted(names)))


def hash_inputs(paths: Iterable[Path], folder: Path) -> Inputs:
    def shown(path: Path) -> str:
        return str(path.relative_to(folder) if path.is_relative_to(folder) else path)

    inputs: Inputs = {}
    for path in paths:
        files = [file for file in files_in(path) if os.access(file, os.R_OK)]
        if path == folder:  # as a place for headers; the contest's own files change all the time
            files = [file for file in files if file.suffix in (".h", ".a", ".so")]
        if len(files) <= MAX_FILES:
            inputs |= {shown(file): file_hash(file)[:16] for file in files}
        else:
            dates = [(shown(f), s.st_size, s.st_mtime_ns) for f in files for s in [f.stat()]]
            inputs[shown(path)] = fingerprint(dates)[:16]
    return inputs


def mentioned_paths(words: Iterable[str], scripts: Iterable[Path], folder: Path) -> list[Path]:
    """What a command's words name, what its scripts name beside them, and so on.

    It goes by the look of the text, as in `$(dirname "$0")/bin/solver` or `import helper`.
    """
    found = dict.fromkeys(_named_in(" ".join(words), [folder], folder))
    started = [path for path in scripts if _may_be_input(path, folder, path.parent)]
    waiting = [*started, *found]
    for script in islice(waiting, MAX_FILES):
        text = _script_text(script, is_started=script in started)
        # Its own name stands for $0, as in "$0.bin".
        for path in _named_in(text and f"{script.stem} {text}", [script.parent, folder], folder):
            waiting += [path] * (path not in found)
            found[path] = None
    return sorted(found)


def _script_text(path: Path, *, is_started: bool) -> str:
    """Nothing for a log or a formula, whose words would lead to every file around."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_SCRIPT_BYTES)
    except OSError:
        return ""
    is_script = is_started or data.startswith(b"#!") or path.suffix in _SCRIPT_SUFFIXES
    return os.fsdecode(data) if is_script and b"\0" not in data else ""


def _named_in(text: str, bases: list[Path], folder: Path) -> Iterator[Path]:
    listing = functools.cache(lambda place: sorted(place.glob("*.*")))
    for word in dict.fromkeys(_PATH_LIKE.findall(text)):
        parts = [part for part in word.split("/") if part not in ("", ".")]
        tails = ["/".join(parts[start:]) for start in range(len(parts))]
        candidates = [Path(word)] * word.startswith("/")
        candidates += [base / tail for tail in tails for base in bases]
        if len(parts) == 1 and re.fullmatch(r"\w[\w.]{0,99}", word):  # a module or a class
            for stem in (base / word.replace(".", "/") for base in bases):
                candidates += [
                    p for p in listing(stem.parent) if p.name.startswith(f"{stem.name}.")
                ]
        paths = (Path(os.path.normpath(candidate)) for candidate in candidates)
        yield from (path for path in paths if _may_be_input(path, folder, bases[0]))


def _may_be_input(path: Path, folder: Path, beside: Path) -> bool:
    if not os.path.exists(path) or folder.is_relative_to(path):
        return False
    if not path.is_relative_to(folder):  # never such a folder as /tmp or a home
        is_program = path.is_file() and os.access(path, os.X_OK)
        is_near = beside in path.parents or (
            folder.parent in path.parents and len(folder.parts) > 2
        )
        return not _SYSTEM.match(str(path)) and (is_near or is_program)
    if beside != folder and beside in path.parents:
        return True
    return not any(fnmatch(path.relative_to(folder).parts[0], name) for name in _NO_INPUTS)
