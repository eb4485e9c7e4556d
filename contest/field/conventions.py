"""How to build and start a whole program that does not say, by the customs of its language."""

import re
import shlex
from pathlib import PurePosixPath

from contest.base.files import as_utf8
from contest.base.words import listed
from contest.config.entrants import ProgramConfig
from contest.field.archives import Refused
from contest.field.definitions import defines, is_cplusplus, suffix_of, units_of
from contest.field.entrants import PROGRAM, Files

MAKEFILES = ("Makefile", "makefile", "GNUmakefile")
BUILD_FILES = {"cargo": ("Cargo.toml",), "cmake": ("CMakeLists.txt",), "make": MAKEFILES}
ASK_FOR_COMMAND = "add an entrant.yaml with lines such as `build: make` and `command: ./solver`"

_BUILDS = {
    "cargo": "cargo build --release",
    "cmake": "cmake -B .build -DCMAKE_BUILD_TYPE=Release && cmake --build .build",
    "make": "make",
}
_INTERPRETERS = {".py": "python3", ".js": "node"}
_JAVA_MAIN = re.compile(rb"\bvoid\s{1,8}main\s{0,8}\(")
_TEST = re.compile(r"(?i:(^|[/_])(tests?|examples?)[/_.])|Tests?\.java$|(^|/)CMakeFiles/")


def usual_way(files: Files) -> ProgramConfig | None:
    """Its command has no arguments. Where there is a choice, the author must make it."""
    units = units_of(files)
    if units or any(suffix_of(path) == ".rs" for path in files):
        for tool, names in BUILD_FILES.items():
            if any(name in files for name in names):
                return ProgramConfig(build=_BUILDS[tool], command=(PROGRAM,))
    return _compiled(files, units) or _java(files) or _script(files)


def _only_start(paths: list[str]) -> str | None:
    paths = [path for path in paths if not _TEST.search(path)] or paths
    named_main = [path for path in paths if PurePosixPath(path).stem.lower() == "main"]
    if len(named_main or paths) > 1:
        raise Refused(f"it could start from any of {listed(paths, most=4)}; {ASK_FOR_COMMAND}")
    return next(iter(named_main or paths), None)


def _quoted(paths: list[str], prefix: str = "") -> str:
    return shlex.join(f"{prefix}./{path}" for path in paths)


def _compiled(files: Files, units: list[str]) -> ProgramConfig | None:
    starts = [unit for unit in units if defines(files[unit], "main")]
    if not (start := _only_start(starts)):
        return None
    units = [start, *(unit for unit in units if unit not in starts and not _TEST.search(unit))]
    headers = [path for path in files if suffix_of(path) in (".h", ".hpp")]
    folders = sorted({str(PurePosixPath(path).parent) for path in headers})
    # c++ would take a C file for C++.
    sources = " ".join(
        f"-x {'c++' if is_cplusplus(unit) else 'c'} {_quoted([unit])}" for unit in units
    )
    libraries = "-lstdc++ -lm" if any(map(is_cplusplus, units)) else "-lm"
    flags = f"-O3 -march=native -pthread -fcommon {_quoted(folders, '-iquote')}".strip()
    return ProgramConfig(
        build=f"cc {flags} -o .solver {sources} {libraries}", command=("./.solver",)
    )


def _java(files: Files) -> ProgramConfig | None:
    sources = [path for path in files if suffix_of(path) == ".java"]
    start = _only_start([path for path in sources if _JAVA_MAIN.search(files[path])])
    if not start:
        return None
    text = as_utf8(files[start]).decode(errors="replace")
    main = _java_class(text, PurePosixPath(start).stem)
    package = re.search(r"(?m)^package ([\w.]{1,200});", text)
    others = [path for path in sources if path != start and not _TEST.search(path)]
    # javac wants a public class in a file of its name, which a course's download has changed.
    renamed = shlex.quote(f".classes/{main}.java")
    # A comment in a Windows code page would stop it.
    is_utf8 = all("\ufffd" not in files[path].decode(errors="replace") for path in sources)
    javac = f"javac -encoding {'UTF-8' if is_utf8 else 'ISO-8859-1'} -d .classes {renamed}"
    return ProgramConfig(
        build=f"mkdir -p .classes && cp {_quoted([start])} {renamed} && {javac} {_quoted(others)}",
        command=("java", "-cp", ".classes", f"{package[1]}.{main}" if package else main),
    )


def _java_class(text: str, stem: str) -> str:
    """The public one, or else the last that begins before main()."""
    if public := re.search(r"(?m)^public (?:final )?class (\w{1,99})", text):
        return public[1]
    before_main = re.split(_JAVA_MAIN.pattern.decode(), text)[0]
    return str([stem, *re.findall(r"(?m)^(?:final )?class (\w{1,99})", before_main)][-1])


def _script(files: Files) -> ProgramConfig | None:
    scripts = [path for path in files if suffix_of(path) in _INTERPRETERS]
    guarded = [path for path in scripts if b"__main__" in files[path] or "main." in path.lower()]
    if not (start := _only_start(guarded or scripts)):
        return None
    return ProgramConfig(command=(_INTERPRETERS[suffix_of(start)], f"./{start}"))
