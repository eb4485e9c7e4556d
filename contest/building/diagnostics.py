"""Says in one sentence why a compilation failed, and keeps of its output what bears on that."""

import re
from collections.abc import Iterable

from contest.building import dialect
from contest.sandbox.endings import telling_line

KEPT_CHARACTERS = 8192

_MESSAGE = re.compile(r"(?m)^(?=\S[^\n]{0,300}: (?:warning|(?:fatal )?error): )")
_NAME_TAKEN = re.compile(
    r"(?m)^<contest>:.* error: .*(?:'(sat|init_sat)'|argument|not a function|incompatible type)"
    r"|error: (?:conflicting types for|redefinition of) '(sat|init_sat)'"
    r"|error: '(sat|init_sat)' redeclared"
)
_INTERFACE = {"sat": "int sat(char *formula)", "init_sat": "void init_sat(void)"}
# The most telling first: "ld returned 1 exit status" only follows from the others.
_BUILD_ERRORS = (
    r"undefined reference to|multiple definition of|ld: cannot find",
    r"\berror\b|CMake Error.*\n",
)
_MISSING_FILE = re.compile(r"No rule to make target '(\S+)'|(\S+): No such file")
_NO_NETWORK = re.compile(r"offline mode|--offline|No matching distribution|Could not resolve")


def without_warnings(diagnostics: str) -> str:
    """Old code draws many, and they would bury the error."""
    messages = _MESSAGE.split(diagnostics)
    kept = "".join(m for m in messages if ": warning: " not in m.partition("\n")[0])
    kept = re.sub(r"(?m)^\S[^\n]{0,300}: (In function [^\n]*|At top level:)\n", "", kept)
    is_useful = re.search(r"error|undefined reference", kept)
    return (kept if is_useful else diagnostics)[:KEPT_CHARACTERS]


def cause_of(diagnostics: str, text: bytes, *, is_c: bool) -> str:
    missing = dict.fromkeys(re.findall(r"undefined reference to `([^']{1,200})'", diagnostics))
    missing |= dict.fromkeys(
        re.findall(r"<contest>.*'(sat|init_sat)' was not declared", diagnostics)
    )
    if "sat" in missing:
        return f"it does not define {_INTERFACE['sat']}"
    if "init_sat" in missing:
        return f"it does not define {_INTERFACE['init_sat']}, which may be empty"
    if missing:
        return f"it uses {', '.join(list(missing)[:5])}, which neither it nor libc defines"
    errors = re.findall(r"(?im)^.*(?:\berror: |multiple definition of ).*", diagnostics)
    first = errors[0][:200] if errors else ""
    if taken := _NAME_TAKEN.search(first):
        name = next(filter(None, taken.groups()), "sat")
        other = re.search(r"(?m)^([^\s<]\S*:\d+):\d+: note: .*(declared|previous)", diagnostics)
        where = f" at {other[1]}" if other else ""
        advice = f"rename that, since the contest calls {_INTERFACE[name]}"
        return f"the name {name} is already taken{where}: {advice}"
    if is_c and dialect.looks_like_cplusplus(text):
        return f"this looks like C++, but a file that ends in .c is compiled as C: {first}"
    if "Permission denied" in first:
        return f"it may include only its own files, sat.h, cnf.h and the system's headers: {first}"
    return first


def first_build_error(output: str, paths: Iterable[str]) -> str:
    """Of a whole program's own build, with the causes that its author's machine did not show."""
    hits = (re.search(rf"(?m)^.{{0,200}}(?:{error}).{{0,200}}", output) for error in _BUILD_ERRORS)
    first = next(filter(None, hits), None)
    line = " ".join(first[0].split()) if first else telling_line(output)
    if _NO_NETWORK.search(output):
        return f"{line}; builds have no network, so hand in the library or ask the organiser for it"
    if not (missing := _MISSING_FILE.search(line)):
        return line
    wanted = (missing[1] or missing[2]).rpartition("/")[2]
    if wanted.lower() in ("windows.h", "conio.h", "io.h", "direct.h"):
        return f"{line}; only Windows has it, and the contest runs on Linux"
    names = {path.rpartition("/")[2] for path in paths}
    alike = sorted(name for name in names if name.lower() == wanted.lower())
    if alike and wanted not in names:
        return f"{line}; the file is called {alike[0]}, and on Linux case matters"
    return line
