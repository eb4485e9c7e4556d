"""Lets a modern compiler take the C that people wrote in 1992, and still write.

The source is never rewritten beyond its encoding. Where a first compilation shows a clash with
libc or a missing declaration, the next one gets small headers that put it right.
"""

import re
from dataclasses import dataclass
from pathlib import Path

from contest.base.files import as_utf8
from contest.sandbox.machine import Compiler

# Calling sat() from its own file makes any return type work, such as bool or char.
_ENTRY_POINTS = b"""

#line 1 "<contest>"
void contest_init_sat(void) { init_sat(); }
int contest_sat(char *contest_formula) { return sat(contest_formula) != 0; }
"""

_SIZE = "__SIZE_TYPE__"

# What C's implicit `int f()` would truncate or misread, for those a compiler does not know anyway.
_PROTOTYPES = {
    re.findall(r"(\w+)\(", prototype)[0]: prototype
    for prototype in (
        f"void *malloc({_SIZE})",
        f"void *calloc({_SIZE}, {_SIZE})",
        f"void *realloc(void *, {_SIZE})",
        f"void *aligned_alloc({_SIZE}, {_SIZE})",
        f"void *memalign({_SIZE}, {_SIZE})",
        f"void *valloc({_SIZE})",
        f"void *reallocarray(void *, {_SIZE}, {_SIZE})",
        "void *sbrk(long)",
        f"void *mmap(void *, {_SIZE}, int, int, int, long)",
        f"void *bsearch(const void *, const void *, {_SIZE}, {_SIZE}, int (*)())",
        f"void *memchr(const void *, int, {_SIZE})",
        "char *strdup(const char *)",
        f"char *strndup(const char *, {_SIZE})",
        "char *strtok(char *, const char *)",
        "char *strtok_r(char *, const char *, char **)",
        "char *strsep(char **, const char *)",
        "char *stpcpy(char *, const char *)",
        "char *index(const char *, int)",
        "char *rindex(const char *, int)",
        "char *strerror(int)",
        "char *getenv(const char *)",
        "double atof(const char *)",
        "double strtod(const char *, char **)",
        "double drand48(void)",
        "double difftime(long, long)",
        "long atol(const char *)",
        "long strtol(const char *, char **, int)",
    )
}

# The source may be hostile, so every pattern and count here is bounded.
MAX_NAMES_PER_ROUND = 50

_UNDECLARED = re.compile(
    r"(?:implicit declaration of|call to undeclared|implicitly declaring)"
    r"(?: library)? function '(\w{1,64})'"
)
_CLASH = re.compile(
    r"error: (?:conflicting types for |static declaration of |redefinition of )'(\w{1,64})'"
    r"|error: '(\w{1,64})' redeclared as different kind"
)
_INCLUDE = re.compile(rb'#\s*include\s*[<"]((?:\w{1,40}/)?\w{1,40}\.[hH])[>"]')
_BASIC_TYPE = r"(?:(?:static|void|char|short|int|long|unsigned|float|double)\s[\s*]{0,20}){0,5}"
_DEFINITION = re.compile(
    rf"(?m)^({_BASIC_TYPE})(\w{{1,64}})[ \t]{{0,8}}\([^;()]{{0,300}}\)(?!\s{{0,8}}[;,])"
)
_CPLUSPLUS = re.compile(
    rb"#\s*include\s*<(iostream|vector|bits/stdc|cstd|cstring|algorithm)|using\s+namespace\b"
    rb'|\w::\w|extern\s+"C"|\bclass\s+\w+\s*[:{]|\btemplate\s*<|=\s*new\s+\w'
)


def plain_text(source: bytes) -> bytes:
    """UTF-8 with Unix line ends, cut at the Ctrl-Z that ends an MS-DOS file."""
    text = as_utf8(source).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return text.partition(b"\n\x1a")[0].rstrip(b"\x1a\0 \t\n") + b"\n"


def translation_unit(source: bytes) -> bytes:
    return plain_text(source) + _ENTRY_POINTS


def lenient_flags(compiler: Compiler) -> list[str]:
    """C17, where `bool` is free and `f()` takes anything, with K&R's habits as mere warnings."""
    flags = ["-std=gnu17", "-fgnu89-inline"]
    if compiler.is_clang:
        habits = ["implicit-function-declaration", "implicit-int", "int-conversion", "return-type"]
        habits += ["incompatible-pointer-types", "incompatible-function-pointer-types"]
        flags += ["-Wno-unknown-warning-option", "-Wno-error=return-mismatch", "-Wno-main"]
        return flags + [f"-Wno-error={habit}" for habit in habits]
    return flags + ["-fpermissive"] * (compiler.major >= 14)


def looks_like_cplusplus(text: bytes) -> bool:
    return bool(_CPLUSPLUS.search(text))


@dataclass(frozen=True)
class Repairs:
    own_names: frozenset[str] = frozenset()  # hidden from the system's headers
    declarations: frozenset[str] = frozenset()

    def extended_by(self, diagnostics: str, text: bytes) -> "Repairs":
        undeclared = set(_UNDECLARED.findall(diagnostics))
        clashes = dict.fromkeys(first or second for first, second in _CLASH.findall(diagnostics))
        clashing = set(list(clashes)[:MAX_NAMES_PER_ROUND])
        wanted = undeclared & (clashing | _PROTOTYPES.keys())
        definitions = _DEFINITION.findall(text.decode("latin-1")) if wanted else []
        types = {name: result or "int " for result, name in definitions if name in wanted}
        # A function that is used above its definition gets that definition's type.
        own = {f"{types[name]}{name}()" for name in types.keys() & clashing}
        of_libc = {_PROTOTYPES[name] for name in wanted - types.keys() if name in _PROTOTYPES}
        return Repairs(self.own_names | clashing, self.declarations | own | of_libc)

    def write(self, folder: Path, text: bytes) -> list[str]:
        """Writes the headers into `folder`, and returns the flags that bring them in."""
        folder.mkdir()
        prelude = folder / "contest-declarations.h"
        prelude.write_text("".join(f"{line};\n" for line in sorted(self.declarations)))
        names = sorted(self.own_names)
        hide = "".join(f'#pragma push_macro("{n}")\n#define {n} libc_{n}\n' for n in names)
        restore = "".join(f'#pragma pop_macro("{n}")\n' for n in names)
        for header in set(map(bytes.decode, _INCLUDE.findall(text)[:200])) - {"sat.h"}:
            if header != header.lower():  # MS-DOS did not mind <STDIO.H>
                shim = f"#include <{header.lower()}>\n"
            elif names:
                shim = f"#include_next <{header}>\n"
            else:
                continue
            (folder / header).parent.mkdir(exist_ok=True)
            (folder / header).write_text(hide + shim + restore)
        unbuilt = [f"-fno-builtin-{name}" for name in names]
        return ["-isystem", folder.name, "-include", f"{folder.name}/{prelude.name}", *unbuilt]
