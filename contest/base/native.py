"""Builds the harness's C code into a content-addressed cache at first use, and binds it."""

import functools
import os
import platform
import re
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import cffi

from contest.base.errors import RunnerError
from contest.base.files import (
    BUNDLED,
    built_once,
    cache_folder,
    fingerprint,
    scratch_folder,
    sha256,
)

HARNESS = BUNDLED / "harness"


def system_compiler() -> str:
    for name in ("cc", "gcc", "clang"):
        if found := shutil.which(name):
            return found
    raise RunnerError("no C compiler on PATH", "install gcc or clang")


@functools.cache
def sources_hash() -> str:
    return fingerprint([sha256(path.read_bytes()) for path in sorted(HARNESS.rglob("*.[ch]"))])


@functools.cache
def harness_hash() -> str:
    """All that a build of the harness depends on."""
    return fingerprint(sources_hash(), platform.machine(), os.confstr("CS_GNU_LIBC_VERSION"))


def build(name: str, sources: Sequence[str], flags: Sequence[str], compiler: str = "") -> Path:
    """The cached result of compiling the harness's own, trusted `sources`."""
    key = fingerprint(harness_hash(), sources, flags, compiler)
    target = cache_folder("harness") / f"{key[:24]}-{name}"

    def compile_it() -> None:
        with scratch_folder() as scratch:
            command = [
                compiler or system_compiler(),
                "-std=gnu17",
                "-O2",
                "-o",
                f"{scratch}/{name}",
            ]
            command += [*(str(HARNESS / source) for source in sources), *flags]
            done = subprocess.run(command, capture_output=True, text=True, errors="replace")
            if done.returncode:
                raise RunnerError(f"cannot build the harness's {name}:\n{done.stderr.strip()}")
            (scratch / name).replace(target)

    return built_once(target, compile_it)


def _declarations(header: str) -> str:
    """A header as cffi reads it: with its own includes, and no other directive."""
    text = (HARNESS / header).read_text()
    text = re.sub(r'(?m)^#include "(.+)"', lambda include: _declarations(include[1]), text)
    return re.sub(r"(?m)^#.*", "", text)


@functools.cache
def library(name: str) -> tuple[Any, Any]:
    """harness/<name>.c, as harness/<name>.h declares it. Its calls release the GIL."""
    path = build(f"{name}.so", [f"{name}.c"], ["-shared", "-fPIC", "-pthread"])
    ffi = cffi.FFI()
    ffi.cdef(_declarations(f"{name}.h"))
    return ffi, ffi.dlopen(str(path))
