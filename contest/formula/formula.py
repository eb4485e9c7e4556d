"""A formula in conjunctive normal form."""

import io
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from contest.base import native
from contest.base.errors import InputError

Answer = Literal["sat", "unsat"]
ProofState = Literal["none", "valid", "invalid", "unchecked"]

# Indexed by variable, from 1: positive for true, negative for false, 0 for either.
Model = NDArray[np.int8]

_PIECE = 2**18
_MOST_BYTES_PER_LITERAL = 12


@dataclass(frozen=True, eq=False)
class Formula:
    """Clauses over the variables 1 to `variables`, not all of which need occur."""

    literals: NDArray[np.int32]  # clause after clause, each ended by 0
    variables: int
    planted: Model | None = None  # a model that the generator knows

    @classmethod
    def from_clauses(cls, clauses: Iterable[Iterable[int]], variables: int = 0) -> Self:
        flat: list[int] = []
        for clause in map(list, clauses):
            if 0 in clause:
                raise InputError(f"the clause {clause} holds 0; variables count from 1")
            flat += [*clause, 0]
        return cls(np.array(flat, np.int32), max(variables, max(map(abs, flat), default=0)))

    @classmethod
    def from_rows(cls, rows: NDArray[np.int64], variables: int, planted: Model | None) -> Self:
        """A clause per row of a matrix. Zeros pad the shorter clauses."""
        ended = np.zeros((len(rows), rows.shape[1] + 1), np.int32)
        ended[:, :-1] = rows
        keep = ended != 0
        keep[:, -1] = True
        return cls(ended[keep], variables, planted)

    def __len__(self) -> int:
        return len(self.literals) - int(np.count_nonzero(self.literals))

    def __repr__(self) -> str:
        return f"<Formula of {self.variables} variables and {len(self)} clauses>"

    def clauses(self) -> Iterator[list[int]]:
        flat, start = self.literals.tolist(), 0
        for end in np.flatnonzero(self.literals == 0).tolist():
            yield flat[start:end]
            start = end + 1

    @property
    def highest_variable(self) -> int:
        """The highest variable of the parenthesized text, which always has one."""
        return max(int(self.literals.max(initial=1)), -int(self.literals.min(initial=0)))

    def to_parenthesized(self) -> bytes:
        """The 1992 syntax. An empty clause becomes (1)(-1), and an empty formula (1,-1)."""
        return self._written_by("write_parenthesized", b"") or b"(1,-1)"

    def to_dimacs(self) -> bytes:
        header = f"p cnf {self.variables} {len(self)}\n".encode()
        return self._written_by("write_dimacs_clauses", header)

    def _written_by(self, kernel: str, start: bytes) -> bytes:
        """Piece by piece, so that a large formula's text is in memory only once."""
        ffi, kernels = native.library("kernels")
        literals, whole = np.ascontiguousarray(self.literals, np.int32), io.BytesIO()
        whole.write(start)
        text = np.empty(min(len(literals), _PIECE) * _MOST_BYTES_PER_LITERAL, np.uint8)
        for at in range(0, len(literals), _PIECE):
            piece = ffi.from_buffer("int32_t[]", literals[at : at + _PIECE].data)
            before = int(literals[at - 1]) if at else 0
            size = getattr(kernels, kernel)(piece, len(piece), before, ffi.from_buffer(text.data))
            whole.write(text[:size].data)
        return whole.getvalue()


def false_clause(text: bytes, model: Model) -> str | None:
    """The first clause of parenthesized `text` that `model` does not make true, if there is one."""
    ffi, kernels = native.library("kernels")
    values = np.array(model, np.int8)
    start = kernels.find_false_clause(
        text, ffi.from_buffer("int8_t[]", values.data), len(values) - 1
    )
    return None if start < 0 else text[start : text.index(b")", start) + 1].decode()


def write_as_dimacs(text: bytes, variables: int, path: Path) -> None:
    """Parenthesized text as a DIMACS file, clause for clause."""
    spaces = bytes.maketrans(b",", b" ")
    with path.open("wb") as file:
        file.write(b"p cnf %d %d\n" % (variables, text.count(b")")))
        for at in range(0, len(text), _PIECE):
            file.write(text[at : at + _PIECE].translate(spaces, b"(").replace(b")", b" 0\n"))
