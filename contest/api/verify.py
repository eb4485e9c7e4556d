"""Checks a proof against a formula, outside any contest."""

import bz2
import gzip
import lzma
import os
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import IO, Any

from contest.base.cancellation import Cancellation
from contest.base.errors import InputError
from contest.base.files import reading, scratch_folder
from contest.config.section import require_time_limit
from contest.formula.formula import Formula
from contest.formula.reader import read_formula, write_formula
from contest.proofs.checker import NO_LIMITS, Checker
from contest.sandbox.confinement import Sandbox

# By the name, because a binary proof may begin with any bytes.
_OPENERS: dict[str, Callable[[Path, str], Any]] = {
    ".gz": gzip.open,
    ".xz": lzma.open,
    ".bz2": bz2.open,
}
MAX_UNPACKED_BYTES = 16 * 2**30


@dataclass(frozen=True)
class Verification:
    """True only if the proof refutes the formula. Otherwise `reason` says why not."""

    verified: bool
    reason: str = ""

    def __bool__(self) -> bool:
        return self.verified


def verify(
    formula: Formula | str | os.PathLike[str],
    proof: str | os.PathLike[str],
    *,
    lenient: bool = False,
    time_limit: float | None = None,
    unconfined: bool = False,
) -> Verification:
    """Checks the file `proof`, in DRAT, RUP or LRAT, against a formula or a formula's file."""
    require_time_limit(time_limit)
    if not isinstance(formula, Formula):
        formula = read_formula(formula, lenient=lenient)
    sandbox = Sandbox(not unconfined)
    sandbox.require_layers()
    rules = replace(NO_LIMITS, check_cpu=time_limit or NO_LIMITS.check_cpu)
    with scratch_folder() as scratch:
        plain = _as_plain_file(Path(proof), scratch / "proof")
        found = Checker(rules, sandbox, Cancellation()).check(
            partial(write_formula, formula), plain
        )
    if found.state == "none":
        return Verification(False, "the proof has no step")
    return Verification(found.state == "valid", found.reason)


def _as_plain_file(path: Path, spare: Path) -> Path:
    """The checker maps its input, so a pipe or a compressed file is copied to `spare`."""
    opener = _OPENERS.get(path.suffix.lower())
    with reading(path):
        handle = (opener or Path.open)(path, "rb")
    with handle:
        if not opener and path.resolve().is_file():
            return path.resolve()
        with spare.open("wb") as copy:
            while chunk := _read(handle, path):
                copy.write(chunk)
                if copy.tell() > MAX_UNPACKED_BYTES:
                    raise InputError(f"{path}: longer than 16 GiB", "pass it as a plain file")
    return spare


def _read(handle: IO[bytes], path: Path) -> bytes:
    try:
        return handle.read(2**20)
    except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"cannot read {path}: {error}") from None
