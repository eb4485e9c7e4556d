"""What the XORSAT families share: a planted solution, clauses, and a nonlinearity scheme."""

import math
from abc import abstractmethod
from fractions import Fraction
from typing import Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from contest.families.cover import minimal_cover
from contest.families.family import MAX_LITERALS, MAX_VARIABLES, Family, require_size
from contest.families.nonlinearity import forcing_clauses, substitute
from contest.families.parity import parity_clauses
from contest.families.planting import plant
from contest.families.stream import Integers, Stream
from contest.formula.formula import Formula

MAX_LENGTH = 20  # an equation takes 2^(length - 1) clauses

Scheme = Literal["none", "naive", "covering", "k-covering", "p-covering", "p-mixed"]

_SCHEMES_WITH_P = ("p-covering", "p-mixed")
_SCHEMES_WITH_K = ("k-covering", *_SCHEMES_WITH_P)


class Shape(NamedTuple):
    variables: int
    equations: int
    length: int


class Xorsat(Family):
    """Parity equations whose right-hand sides are those of a uniform planted assignment.

    Each equation becomes the clauses that forbid the assignments that violate it. A scheme selects
    a minimal set of variables that occurs in p% of the equations and replaces each, x, by
    x ∧ y1 ∧ ... ∧ yk. `naive` and `p-mixed` add a new variable to the clauses of the remaining
    equations, and force it false with two more variables and 7 clauses.
    """

    scheme: Scheme = Field(
        default="none",
        description="nonlinearity: none, naive, covering, k-covering, p-covering or p-mixed",
    )
    k: int | None = Field(
        default=None,
        ge=1,
        le=1000,
        description="new variables per selected one: k-covering; p-covering, p-mixed (1 if absent)",
    )
    p: float | None = Field(
        default=None, ge=0, le=100, description="percent of clauses to cover: p-covering, p-mixed"
    )

    @property
    @abstractmethod
    def shape(self) -> Shape:
        """The size of the system, before any scheme."""

    @abstractmethod
    def system(self, stream: Stream) -> Integers:
        """A row of distinct variables, counted from 1, for each equation."""

    @model_validator(mode="after")
    def _scheme_has_its_parameters(self) -> Self:
        for key, value, schemes in (("k", self.k, _SCHEMES_WITH_K), ("p", self.p, _SCHEMES_WITH_P)):
            if value is not None and self.scheme not in schemes:
                raise ValueError(f"'{key}' needs one of the schemes {', '.join(schemes)}")
        if self.k is None and self.scheme == "k-covering":
            raise ValueError("the scheme k-covering needs 'k', the new variables per selected one")
        if self.p is None and self.scheme in _SCHEMES_WITH_P:
            raise ValueError(f"the scheme {self.scheme} needs 'p', a percentage of the clauses")
        return self

    @model_validator(mode="after")
    def _formula_fits(self) -> Self:
        variables, equations, length = self.shape
        require_size(equations * (length + self._has_guard) * 2 ** (length - 1))
        # The cover is not known before the draw, so assume that every variable is in it.
        k = (self.k or 1) if self._covered_share else 0
        if equations * length * (k + 1) * (k + 2) ** (length - 1) > MAX_LITERALS:
            raise ValueError(f"the scheme could give more than {MAX_LITERALS:,} literals")
        if variables + k * min(variables, equations) + 3 * self._has_guard > MAX_VARIABLES:
            raise ValueError(f"the scheme could give more than {MAX_VARIABLES:,} variables")
        return self

    @property
    def _has_guard(self) -> bool:
        return self.scheme in ("naive", "p-mixed")

    @property
    def _covered_share(self) -> Fraction:
        if self.p is not None:
            return Fraction(repr(self.p)) / 100  # as typed: the float 0.1 is above a tenth
        return Fraction(self.scheme in ("covering", "k-covering"))

    def draw(self, stream: Stream) -> Formula:
        variables, equations, length = self.shape
        system = np.sort(self.system(stream), axis=1, kind="stable")
        values = plant(stream, variables + 2)  # two more for the guard's companions
        planted = values[:-2]
        rows = parity_clauses(system, planted)
        if self.scheme == "none":
            return Formula.from_rows(rows, variables, planted)

        k = self.k or 1
        needed = math.ceil(self._covered_share * equations)
        selected = minimal_cover(system, variables, needed) if needed else np.empty(0, np.int64)
        # With its partners true, a selected variable means what it did.
        planted = np.concatenate([planted, np.ones(k * len(selected), np.int8)])
        partners = np.zeros(len(planted) + 3, np.int64)
        partners[selected] = variables + 1 + k * np.arange(len(selected))
        if not self._has_guard:
            return Formula(substitute(rows, partners, k), len(planted) - 1, planted)

        guard = len(planted)
        planted = np.concatenate([planted, np.array([-1, *values[-2:]], np.int8)])
        guards = np.where(partners[system].any(axis=1), 0, guard)
        rows = np.column_stack([rows, np.repeat(guards, 2 ** (length - 1))])
        forcing = Formula.from_rows(forcing_clauses(guard, planted[guard:]), guard + 2, None)
        literals = np.concatenate([substitute(rows, partners, k), forcing.literals])
        return Formula(literals, guard + 2, planted)
