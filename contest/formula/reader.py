"""Formula files: DIMACS or parenthesized text, plain or compressed."""

import io
import os
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from contest.base import native
from contest.base.errors import InputError
from contest.base.files import as_utf8, write_atomically
from contest.formula import compression
from contest.formula.diagnosis import Diagnosis
from contest.formula.formula import Formula

_WRITERS = {".cnf": Formula.to_dimacs, ".txt": Formula.to_parenthesized}

# What pasting from a paper or a web page brings along; each can mean only one thing.
_LOOK_ALIKES = {
    "\N{NO-BREAK SPACE}": " ",
    "\N{ZERO WIDTH NO-BREAK SPACE}": " ",
    "\N{MINUS SIGN}": "-",
}
_DOS_END_OF_FILE = b"\x1a"


def read_formula(path: str | os.PathLike[str], *, lenient: bool = False) -> Formula:
    """The formula in a file. Its content tells the format and the compression."""
    path = Path(path)
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            compression.require_size(size, str(path))
            data = file.read(size) if size else _read_stream(file)
    except IsADirectoryError:
        raise InputError(f"{path}: is a folder", "name a formula file inside it") from None
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}", "check the path") from None
    return parse_formula(data, str(path), lenient=lenient)


def _read_stream(file: BinaryIO) -> bytes:
    """A pipe has no size, and may have no end."""
    whole = io.BytesIO()
    while whole.tell() <= compression.MAX_BYTES and whole.write(file.read(2**20)):
        pass
    return whole.getvalue()


def parse_formula(data: bytes, name: str, *, lenient: bool = False) -> Formula:
    """The formula in a file's bytes, which errors call `name`.

    With `lenient`, the clauses are taken as written, whatever the header's counts say.
    """
    text = _normalized(compression.unpacked(data, name))
    ffi, parser = native.library("parser")
    literals = np.empty(2 * len(text) // 3 + 2, np.int32)
    parsed: Any = ffi.new("struct parsed *")
    parser.parse_formula(text, len(text), ffi.from_buffer("int32_t[]", literals.data), parsed)

    diagnosis = Diagnosis(text, name, parsed)
    diagnosis.require_formula()
    if not lenient:
        diagnosis.require_consistency()
    declared = parsed.header_variables if parsed.header_variables <= parser.MAX_VARIABLE else 0
    literals.resize(parsed.entries, refcheck=False)  # in place; the rest was never touched
    return Formula(literals, max(declared, parsed.highest_variable))


def write_formula(formula: Formula, path: str | os.PathLike[str]) -> None:
    """Writes DIMACS to .cnf and parenthesized text to .txt; .gz, .xz or .bz2 may follow."""
    path = Path(path)
    compress = compression.COMPRESSORS.get(path.suffix.lower())
    writer = _WRITERS.get((Path(path.stem) if compress else path).suffix.lower())
    if writer is None:
        raise InputError(
            f"{path}: the name does not tell which format to write",
            "end it in .cnf for DIMACS or .txt for parenthesized text; .gz, .xz or .bz2 may follow",
        )
    text = writer(formula)
    write_atomically(path, compress(text) if compress else text)


def _normalized(data: bytes) -> bytes:
    text = as_utf8(data).removesuffix(_DOS_END_OF_FILE)
    if not text.isascii():
        for fancy, plain in _LOOK_ALIKES.items():
            text = text.replace(fancy.encode(), plain.encode())
    return text
