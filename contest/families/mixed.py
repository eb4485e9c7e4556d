"""Clauses of mixed lengths: group 7 of the 1992 report."""

from typing import Self

import numpy as np
from pydantic import Field, model_validator

from contest.families.family import RandomClauses, require_size
from contest.families.stream import Stream
from contest.formula.formula import Formula


class Mixed(RandomClauses):
    """Mostly short clauses and a few long ones.

    Clauses are drawn independently. With probability `long_share` a clause's length is uniform on
    `long_min` to `long_max`, otherwise on `short_min` to `short_max`. Each literal is uniform and
    independent, so repeats and tautologies occur, unless `distinct` is set.
    """

    name = "mixed"
    always_satisfiable = False

    short_min: int = Field(default=3, ge=1, le=1000, description="least length of a short clause")
    short_max: int = Field(default=10, ge=1, le=1000, description="greatest short length")
    long_min: int = Field(default=50, ge=1, le=1000, description="least length of a long clause")
    long_max: int = Field(default=100, ge=1, le=1000, description="greatest long length")
    long_share: float = Field(default=0.01, ge=0, le=1, description="probability of a long clause")
    distinct: bool = Field(default=False, description="no variable twice in a clause")

    @model_validator(mode="after")
    def _lengths_fit(self) -> Self:
        if self.short_min > self.short_max or self.long_min > self.long_max:
            raise ValueError("a least length is above its greatest length")
        longest = max(self.short_max, self.long_max if self.long_share else 0)
        if self.distinct and longest > self.variables:
            raise ValueError(
                f"a clause of {longest} distinct variables needs 'variables' of at least that"
            )
        require_size(longest * self.clause_count)
        return self

    def draw(self, stream: Stream) -> Formula:
        count = self.clause_count
        lengths = np.where(
            stream.fractions(count) < self.long_share,
            self.long_min + stream.below(self.long_max - self.long_min + 1, count),
            self.short_min + stream.below(self.short_max - self.short_min + 1, count),
        )
        rows = np.zeros((count, lengths.max()), np.int64)
        for length in np.unique(lengths).tolist():
            members = np.flatnonzero(lengths == length)
            shape = (len(members), length)
            if self.distinct:
                variables = stream.distinct(self.variables, *shape)
            else:
                variables = stream.below(self.variables, len(members) * length).reshape(shape)
            rows[members, :length] = (variables + 1) * stream.signs(variables.size).reshape(shape)
        return Formula.from_rows(rows, self.variables, None)
