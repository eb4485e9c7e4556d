"""Lets a modern compiler take the C that people wrote in 1992, and still write.

The source is never rewritten beyond its encoding. Where a first compilation shows a clash with
libc or a missing declaration, the next one gets small headers that put it right.
"""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from contest.base.files import as_utf8
from contest.sandbox.machine import Compiler

# Strict C89 knows no later keyword, and its headers declare no later name.
ANSI = ("-std=c89", "-U_REENTRANT")

_LATER_WORDS = re.compile(r"\b(restrict|inline|asm|typeof|linux|unix|i386)\b")
_SOURCE_SUFFIX = re.compile(r"(?i)\.(c|h|cc|hh|[ch]pp|[ch]xx|c\+\+|inc)$")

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


def is_source(path: str) -> bool:
    return bool(_SOURCE_SUFFIX.search(path))


def lenient_flags(compiler: Compiler) -> list[str]:
    """C17, where `bool` is free and `f()` takes anything, with K&R's habits as mere warnings."""
    flags = ["-std=gnu17", "-fgnu89-inline"]
    if compiler.is_clang:
        habits = ["implicit-function-declaration", "implicit-int", "int-conversion", "return-type"]
        habits += ["incompatible-pointer-types", "incompatible-function-pointer-types"]
        flags += ["-Wno-unknown-warning-option", "-Wno-error=return-mismatch", "-Wno-main"]
        return flags + [f"-Wno-error={habit}" for habit in habits]
    # A nested function then needs no executable stack, which contest.load() could not give it.
    return flags + ["-fpermissive", "-ftrampoline-impl=heap"] * (compiler.major >= 14)


def cplusplus_flags(compiler: Compiler) -> list[str]:
    standard = "-std=gnu++20" if compiler.major >= 10 else "-std=gnu++17"
    return [standard, *["-fpermissive", "-fno-gnu-unique"] * (not compiler.is_clang)]


def looks_like_cplusplus(text: bytes) -> bool:
    return bool(_CPLUSPLUS.search(text))


def _later_words(diagnostics: str, text: bytes) -> set[str]:
    """Of the first error, since later ones may only follow from it: a keyword on its line, or a
    macro that the source declares as a variable or a function."""
    first = re.search(r"(?m)^\S[^\n]{0,300}: error: .*\n(.*\n){0,6}", diagnostics)
    if not first:
        return set()
    quoted, marks = [*first[0].split("\n"), "", ""][1:3]
    words = re.findall(r"(?:expansion of|expanded from) macro '(\w{1,64})'", first[0])
    words += re.findall(r"^[A-Z]\w{0,63}", quoted[max(0, marks.find("^")) :])
    declares = rb"(?m)^[\w \t,*]{3,200}[ \t*]%s\b"
    declared = [word for word in words if re.search(declares % word.encode(), text)]
    return {*_LATER_WORDS.findall(quoted)[-1:], *declared[:1]}


@dataclass(frozen=True)
class Repairs:
    own_names: frozenset[str] = frozenset()  # hidden from the system's headers
    declarations: frozenset[str] = frozenset()
    later_words: frozenset[str] = frozenset()  # keywords and macros that it uses as names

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
        repairs = replace(
            self,
            own_names=self.own_names | clashing,
            declarations=self.declarations | own | of_libc,
        )
        if repairs != self:
            return repairs
        return replace(self, later_words=self.later_words | _later_words(diagnostics, text))

    def write(self, scratch: Path, name: str, text: bytes) -> list[str]:
        """Writes the headers into a new folder, and returns the flags that bring them in."""
        folder = scratch / name
        folder.mkdir()
        prelude = folder / "contest-declarations.h"
        words = sorted(self.later_words)
        renaming = "".join(f"#undef {word}\n#define {word} {word}_of_its_own\n" for word in words)
        prelude.write_text(renaming + "".join(f"{line};\n" for line in sorted(self.declarations)))
        names = sorted(self.own_names)
        hide = "".join(f'#pragma push_macro("{n}")\n#define {n} libc_{n}\n' for n in names)
        hide += "".join(f'#pragma push_macro("{word}")\n#undef {word}\n' for word in words)
        restore = "".join(f'#pragma pop_macro("{n}")\n' for n in names + words)
        for header in set(map(bytes.decode, _INCLUDE.findall(text)[:200])) - {"sat.h"}:
            if header != header.lower():  # MS-DOS did not mind <STDIO.H>
                shim = f"#include <{header.lower()}>\n"
            elif hide:
                shim = f"#include_next <{header}>\n"
            else:
                continue
            (folder / header).parent.mkdir(exist_ok=True)
            (folder / header).write_text(hide + shim + restore)
        unbuilt = [f"-fno-builtin-{name}" for name in names]
        return ["-isystem", name, "-include", f"{name}/{prelude.name}", *unbuilt]
