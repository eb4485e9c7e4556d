"""Decides what a handed-in file, folder or archive is: sources to host, or a whole program."""

import re
from collections.abc import Collection
from pathlib import Path, PurePosixPath

from contest.base.errors import InputError
from contest.base.files import as_utf8, reading
from contest.config.entrants import ProgramConfig, SubmissionsConfig
from contest.config.loader import parse_section
from contest.field.archives import ARCHIVE_SUFFIX, SUBMISSION, Refused, read_archive, read_folder
from contest.field.conventions import ASK_FOR_COMMAND, BUILD_FILES, MAKEFILES, usual_way
from contest.field.definitions import (
    CPLUSPLUS_SUFFIXES,
    defining_unit,
    is_cplusplus,
    suffix_of,
    units_of,
)
from contest.field.entrants import (
    PROGRAM,
    Files,
    ProgramEntrant,
    SourceEntrant,
    name_as_text,
    shell_mistake,
)

ENTRANT_FILE = "entrant.yaml"
MAX_ENTRANT_FILE_BYTES = 4096
MAX_UNITS = 200

SINGLE_FILE_SUFFIXES = (*CPLUSPLUS_SUFFIXES, ".py", ".java", ".js")
DOCUMENT = re.compile(r"(?i)\.(pdf|docx?|odt|pptx?|xlsx?|rtf|png|jpe?g|html?|mp4)$")
_CODE_SUFFIXES = (*SINGLE_FILE_SUFFIXES, ".c", ".h", ".hpp", ".rs")

# As Windows and habit spell it.
_ENTRANT_FILE_SPELLING = re.compile(r"(?i)(?<![^/])entrant\.ya?ml(\.txt)?$")


def is_submission_name(name: str) -> bool:
    return bool(ARCHIVE_SUFFIX.search(name)) or suffix_of(name) in SINGLE_FILE_SUFFIXES


def is_submission(path: Path) -> bool:
    return path.is_dir() or (is_submission_name(path.name) and path.is_file())


def entrant_name(path: Path) -> str:
    name = path.name if path.is_dir() else ARCHIVE_SUFFIX.sub("", path.name)
    return name_as_text(path.stem if name == path.name and not path.is_dir() else name)


def read_submission(path: Path, course: SubmissionsConfig) -> SourceEntrant | ProgramEntrant:
    """One that cannot be taken is still an entrant, which fails to compile and is told why."""
    name = entrant_name(path)
    try:
        return _classify(name, _at_its_top(_unwrapped(read_files(path)), course), course)
    except Refused as refusal:
        return SourceEntrant(name, {}, (), refusal=str(refusal))


def read_files(path: Path) -> Files:
    with reading(path):
        if path.is_dir():
            return read_folder(path)
        SUBMISSION.require(path.stat().st_size)
        data = path.read_bytes()
    return read_archive(data) if ARCHIVE_SUFFIX.search(path.name) else {path.name: data}


def _unwrapped(files: Files) -> Files:
    """An archive of the code is often packed once more, with the report."""
    archives = [path for path in files if ARCHIVE_SUFFIX.search(path)]
    others = (path for path in files if path not in archives and not path.endswith("/"))
    if len(archives) == 1 and all(DOCUMENT.search(path) for path in others):
        return read_archive(files[archives[0]])
    return files


def _named_by(config: ProgramConfig) -> set[str]:
    """The names of files and folders that its two commands may start from."""
    words = re.findall(r"[\w.+/-]+", " ".join([config.build, *config.command]))
    names = {word.removeprefix("./").split("/")[0] for word in words}
    return names.union(*(BUILD_FILES.get(word, ()) for word in words))


def _at_its_top(files: Files, course: SubmissionsConfig) -> Files:
    """Drops the folders that packing has put around it, and what lies beside them."""
    if not any(not path.endswith("/") for path in files):
        raise Refused("it holds no file")
    if not any(PurePosixPath(path).name == ENTRANT_FILE for path in files):
        files = {_ENTRANT_FILE_SPELLING.sub(ENTRANT_FILE, path): files[path] for path in files}
    named = _named_by(course) if _says_how(course) else set().union(*BUILD_FILES.values())
    own_folders = named | {"src"}
    if (top := _folder_holding(files, {ENTRANT_FILE})) is not None:
        return _inside(files, top)
    top = _folder_holding(files, named)
    if top is None:
        return without_top_folder(files, own_folders)
    if _says_how(course):
        is_top = own_folders.isdisjoint(top.split("/")[:-1])
    else:  # and not the makefile of a report or a library
        is_top = all(path.startswith(top) for path in files if suffix_of(path) in _CODE_SUFFIXES)
    return _inside(files, top) if is_top else without_top_folder(files, own_folders)


def _says_how(config: ProgramConfig) -> bool:
    return bool(config.build) or config.command[:1] not in ((), (PROGRAM,))


def without_top_folder(files: Files, own_folders: Collection[str] = ("src",)) -> Files:
    while len(tops := {path.partition("/")[0] for path in files}) == 1:
        (top,) = tops
        if top in files or top in own_folders:
            break
        files = _inside(files, f"{top}/")
    return files


def _folder_holding(files: Files, names: set[str]) -> str | None:
    """The highest folder with such a file, if there is just one at that depth."""
    folders = {
        path.removesuffix(name)
        for path in files
        for name in names
        if name and f"/{path}".endswith(f"/{name}")
    }
    depth = min((folder.count("/") for folder in folders), default=0)
    highest = [folder for folder in folders if folder.count("/") == depth]
    return highest[0] if len(highest) == 1 else None


def _inside(files: Files, prefix: str) -> Files:
    return {
        path.removeprefix(prefix): data for path, data in files.items() if path.startswith(prefix)
    }


def _classify(name: str, files: Files, course: SubmissionsConfig) -> SourceEntrant | ProgramEntrant:
    units = units_of(files)
    is_hosted = ENTRANT_FILE not in files and defining_unit(files, units, "init_sat")
    if course.c_only and (not is_hosted or any(map(is_cplusplus, units))):
        raise Refused("this contest takes only C that defines init_sat() and sat()")
    config = None if is_hosted else _how_to_run(files, course)
    if config:
        if mistake := shell_mistake(config.command):
            raise Refused("; ".join(mistake))
        return ProgramEntrant(
            name, {path: _with_unix_lines(path, files[path]) for path in files}, config
        )
    if not is_hosted and not defining_unit(files, units, "sat"):
        raise Refused(
            f"it has no main program that we recognise, and no init_sat() and sat(); "
            f"{ASK_FOR_COMMAND}"
        )
    if len(units) > MAX_UNITS:
        raise Refused(f"it has more than {MAX_UNITS} files to compile")
    return SourceEntrant(name, files, tuple(units))


def _how_to_run(files: Files, course: SubmissionsConfig) -> SubmissionsConfig | None:
    if ENTRANT_FILE in files:
        own = _read_entrant_file(files[ENTRANT_FILE])
        given = own.model_dump(exclude_unset=True)
        # The course's way of building and feeding belongs to the course's command.
        config = course.model_copy(update=given)
        if own.command and not own.build and not _fits(ProgramConfig(build=course.build), files):
            config = config.model_copy(update={"build": ""})
        if own.command and "stdin" not in given and "{cnf}" in " ".join(own.command):
            config = config.model_copy(update={"stdin": False})
        return _completed(config, files)
    if len(files) == 1 and not _fits(course, files):  # one file needs no script around it
        alone = course.model_copy(update={"build": "", "command": ()})
        return _completed(alone, files) or course
    # With sat() it was meant to be hosted, and is told what it lacks.
    if not _says_how(course) and defining_unit(files, units_of(files), "sat"):
        return None
    return _completed(course, files)


def _completed(config: SubmissionsConfig, files: Files) -> SubmissionsConfig | None:
    """What neither the course nor the author says is done as is usual in its language."""
    program, *arguments = config.command or (PROGRAM,)
    if program != PROGRAM:
        return config
    if config.build:
        return config.model_copy(update={"command": (PROGRAM, *arguments)})
    if not (usual := usual_way(files)):
        return None
    return config.model_copy(update={"build": usual.build, "command": (*usual.command, *arguments)})


def _fits(config: ProgramConfig, files: Files) -> bool:
    """Whether the script or makefile that it begins with is there."""
    first = config.build.split()[:2] or list(config.command[:2])
    scripts = [
        word.removeprefix("./") for word in first if re.fullmatch(r"\./.+|.+\.(sh|py)", word)
    ]
    needed = scripts[:1] or BUILD_FILES.get(first[0] if first else "", ())
    return not needed or any(name in files for name in needed)


def _read_entrant_file(content: bytes) -> ProgramConfig:
    # Lines that are copied from a course's page bring no-break spaces and Markdown's fences.
    text = as_utf8(content).decode(errors="replace").replace("\N{NO-BREAK SPACE}", " ")
    text = re.sub(r"(?m)^```\w*", "", text)
    if len(content) > MAX_ENTRANT_FILE_BYTES or re.search(r"<<\s*:|\0|\\(0|x00|u0000|U0{8})", text):
        raise Refused(
            f"{ENTRANT_FILE} should be a few plain lines, such as `command: ./solver {{cnf}}`"
        )
    if not text.strip():
        return ProgramConfig()
    try:
        return parse_section(ProgramConfig, Path(ENTRANT_FILE), text)
    except InputError as error:
        raise Refused("; ".join(filter(None, [str(error), error.hint]))) from None


def _with_unix_lines(path: str, content: bytes) -> bytes:
    """A shell and make take a carriage return for part of a word."""
    name = PurePosixPath(path).name
    if (
        as_utf8(content[:8]).startswith(b"#!")
        or name in MAKEFILES
        or suffix_of(path) in (".sh", ".mk")
    ):
        return as_utf8(content).replace(b"\r\n", b"\n")
    return content
