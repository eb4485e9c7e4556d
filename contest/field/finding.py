"""Who takes part: what lies in entrants/, and the commands of contest.yaml."""

import logging
from dataclasses import replace
from pathlib import Path

from contest.base.errors import InputError, suggest
from contest.base.files import BUNDLED
from contest.config.entrants import SubmissionsConfig
from contest.config.schema import Config
from contest.field.archives import OTHER_ARCHIVE_SUFFIX
from contest.field.entrants import (
    CommandEntrant,
    Entrant,
    ProgramEntrant,
    SourceEntrant,
    header_folders,
)
from contest.field.inputs import Inputs, files_in, hash_inputs
from contest.field.submissions import SINGLE_FILE_SUFFIXES, is_submission, read_submission

log = logging.getLogger(__name__)

# Unpacking every archive for every look at a board would be slow. By path: a signature, and it.
_read_before: dict[Path, tuple[object, SourceEntrant | ProgramEntrant]] = {}


def is_c_file(path: Path) -> bool:
    return path.suffix.lower() == ".c" and not path.is_dir()


def read_entrant(path: Path, course: SubmissionsConfig | None) -> SourceEntrant | ProgramEntrant:
    """A C file, or any other submission."""
    if is_c_file(path):
        return SourceEntrant.read(path)
    if not is_submission(path):
        cause = _why_not(path) if path.exists() else "there is no such file"
        raise InputError(f"{path}: {cause}")
    return read_submission(path, course or SubmissionsConfig())


def _read_once(path: Path, course: SubmissionsConfig | None) -> Entrant:
    if is_c_file(path):
        return SourceEntrant.read(path)
    stats = [(file, file.stat()) for file in files_in(path)]
    signature = [course, *((file, s.st_ino, s.st_size, s.st_ctime_ns) for file, s in stats)]
    if path not in _read_before or _read_before[path][0] != signature:
        _read_before[path] = signature, read_entrant(path, course)
    return _read_before[path][1]


def find_entrants(folder: Path, config: Config, *, warn: bool = True) -> dict[str, Entrant]:
    entrants: dict[str, Entrant] = {
        name: CommandEntrant(name, entry.command, folder, entry.stdin, entry.output)
        for name, entry in config.entrants.items()
    }
    inputs = _readable_inputs(folder, config)
    paths = sorted((folder / "entrants").glob("[!.]*"))
    words = " ".join(word for entry in config.entrants.values() for word in entry.command)
    for path in paths:
        if _is_support(path) or (f"entrants/{path.name}" in words and not is_c_file(path)):
            continue
        if not path.exists() or not (
            is_c_file(path) or (config.submissions and is_submission(path))
        ):
            if warn:
                log.warning("entrants/%s is not entered: %s", path.name, _why_not(path))
            continue
        entrant = _read_once(path, config.submissions)
        if entrant.name in entrants:
            raise InputError(f"{path}: a second entrant is named '{entrant.name}'", "rename one")
        entrants[entrant.name] = with_inputs(entrant, folder, config, inputs)
    return dict(sorted(entrants.items()))


def _readable_inputs(folder: Path, config: Config) -> Inputs:
    return hash_inputs([folder / path for path in config.compiler.readable], folder)


def with_inputs(
    entrant: Entrant, folder: Path, config: Config, known: Inputs | None = None
) -> Entrant:
    if not (config.compiler.readable and isinstance(entrant, SourceEntrant)):
        return entrant
    return replace(entrant, inputs=_readable_inputs(folder, config) if known is None else known)


def _is_support(path: Path) -> bool:
    """The headers for editors, the starter's home, or a C file's own folder of parts."""
    if not path.is_dir():
        return path.name in ("sat.h", "cnf.h")
    names = [child.name for child in path.iterdir()]
    if (path.name, names) == ("template", ["starter.c"]):
        return True
    if (BUNDLED / "entrants" / path.name).is_dir() and all(name.endswith(".h") for name in names):
        return True
    owner = path.with_name(f"{path.name}.c")
    return owner.is_file() and path in header_folders(owner, owner.read_bytes())


def _why_not(path: Path) -> str:
    if not path.exists():
        return "it is a link that leads nowhere"
    if is_submission(path):
        return "add `submissions: {}` to contest.yaml to take folders, archives and other languages"
    if Path(path.stem).suffix.lower() in (".c", ".zip", *SINGLE_FILE_SUFFIXES):
        return f"rename it to {path.stem}"
    if OTHER_ARCHIVE_SUFFIX.search(path.name):
        return "only zip and tar archives are read; unpack it into a folder"
    return "an entrant is a C, C++, Python or Java file, or a folder, zip or tar archive"


def pick_entrant(entrants: dict[str, Entrant], name: str) -> Entrant:
    if name not in entrants:
        raise InputError(f"there is no entrant '{name}'", suggest(name, entrants))
    return entrants[name]
