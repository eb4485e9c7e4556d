"""Finds which source file defines a function of the interface, by the look of its text."""

import re
from pathlib import PurePosixPath

from contest.base.files import as_utf8
from contest.field.entrants import Files

C_SUFFIXES = (".c",)
CPLUSPLUS_SUFFIXES = (".cpp", ".cc", ".cxx", ".c++")
_HEADER_SUFFIXES = (".h", ".hpp", ".hh", ".hxx", ".inc")

# The source may be hostile, so every pattern is bounded or linear.
_COMMENT_OR_STRING = re.compile(rb'/\*(?s:.*?)(?:\*/|\Z)|//.*|"(?:[^"\\\n]|\\.){0,500}"')
_INCLUDED = re.compile(rb'#[ \t]{0,8}include[ \t]{0,8}"(?:[^"\n]{0,200}/)?([^"/\n]{1,100})"')
_PARAMETERS = {"sat": rb"[^;{}()]{0,60}(?:char|string)[^;{}(),]{0,60}|\s{0,8}\w{1,40}\s{0,8}"}


def suffix_of(path: str) -> str:
    return PurePosixPath(path).suffix.lower()


def is_cplusplus(path: str) -> bool:
    return suffix_of(path) in CPLUSPLUS_SUFFIXES


def _included_names(content: bytes) -> set[str]:
    return {name.decode(errors="replace") for name in _INCLUDED.findall(as_utf8(content))}


def units_of(files: Files) -> list[str]:
    """The files to compile: not those that another one includes."""
    sources = [path for path in files if suffix_of(path) in C_SUFFIXES + CPLUSPLUS_SUFFIXES]
    headers = [path for path in files if suffix_of(path) in _HEADER_SUFFIXES]
    included = set().union(*(_included_names(files[path]) for path in sources + headers))
    return [path for path in sources if PurePosixPath(path).name not in included]


def defines(content: bytes, function: str) -> bool:
    parameters = _PARAMETERS.get(function, rb"[^;{}()]{0,200}")
    body = rb"\s{0,40}(?:noexcept|try|(?:const\s)?char[^;{}()]{1,60};)?\s{0,40}\{"
    pattern = rb"(?<![\w:.])%s\s{0,8}\((?:%s)\)%s" % (function.encode(), parameters, body)
    return bool(re.search(pattern, _COMMENT_OR_STRING.sub(b" ", as_utf8(content))))


def defining_unit(files: Files, units: list[str], function: str) -> str | None:
    """Itself, or through a file that it includes. The one with init_sat() is asked first."""
    for unit in sorted(units, key=lambda unit: b"init_sat" not in files[unit]):
        if defines(files[unit], function):
            return unit
    for path in files.keys() - units:
        if suffix_of(path) in _HEADER_SUFFIXES + C_SUFFIXES + CPLUSPLUS_SUFFIXES and defines(
            files[path], function
        ):
            name = PurePosixPath(path).name
            return next((unit for unit in units if name in _included_names(files[unit])), None)
    return None
