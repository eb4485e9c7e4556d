"""Random k-SAT around a hidden assignment: 1-hidden, 2-hidden and q-hidden."""

import itertools
import math
from abc import abstractmethod
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from contest.families.family import FixedLengthClauses
from contest.families.planting import plant
from contest.families.stream import Integers, Stream
from contest.formula.formula import Formula


class Hidden(FixedLengthClauses):
    """Uniform clauses, weighted by how many of their literals the planted assignment makes true.

    The weighted distribution is sampled directly, so no weight makes a rejection loop slow.
    """

    @abstractmethod
    def weight(self, true_literals: int) -> int:
        """The relative weight of one clause: an integer, so that no machine rounds it."""

    def draw(self, stream: Stream) -> Formula:
        planted = plant(stream, self.variables)
        rows = stream.distinct(self.variables, self.clause_count, self.length) + 1
        # Which literals are true would give the assignment away, so it is a secret too.
        secret = stream.fork("truths")
        owed = self._true_literals(secret)
        for place in range(self.length):
            true = secret.below(self.length - place, len(rows)) < owed
            owed -= true
            rows[:, place] *= planted[rows[:, place]] * np.where(true, 1, -1)
        return Formula.from_rows(rows, self.variables, planted)

    def _true_literals(self, stream: Stream) -> Integers:
        """For each clause, how many of its literals are true."""
        scale = 2**62
        shares = (math.comb(self.length, t) * self.weight(t) for t in range(self.length + 1))
        sums = list(itertools.accumulate(shares))
        bounds = np.array([scale * part // sums[-1] for part in sums], np.int64)
        return np.searchsorted(bounds, stream.below(scale, self.clause_count), side="right")


class OneHidden(Hidden):
    """Random k-SAT with one hidden assignment.

    The assignment is uniform. Clauses are drawn independently, each uniform among the clauses of
    `length` distinct variables, in random order, that the assignment satisfies.
    """

    name = "1-hidden"

    def weight(self, true_literals: int) -> int:
        return int(true_literals > 0)


class TwoHidden(Hidden):
    """Random k-SAT that hides an assignment and its complement (Achlioptas, Jia and Moore).

    The assignment is uniform. Clauses are drawn independently, each uniform among the clauses of
    `length` distinct variables, in random order, that have both a true and a false literal.
    """

    name = "2-hidden"

    @model_validator(mode="after")
    def _has_room_for_both(self) -> Self:
        if self.length < 2:
            raise ValueError("a true and a false literal in each clause need 'length' of 2 or more")
        return self

    def weight(self, true_literals: int) -> int:
        return int(0 < true_literals < self.length)


class QHidden(Hidden):
    """Random k-SAT whose signs can point away from the hidden assignment (Jia, Moore and Strain).

    The assignment is uniform. Clauses are drawn independently, each of `length` distinct variables
    in random order. One with t > 0 true literals has probability proportional to q^t, and one with
    none is never drawn. For length 3, signs are unbiased at q = 0.618 and deceptive below that.
    """

    name = "q-hidden"

    q: float = Field(default=0.618, gt=0, le=1, description="weight of each true literal")

    def weight(self, true_literals: int) -> int:
        if not true_literals:
            return 0
        numerator, denominator = self.q.as_integer_ratio()
        halvings = denominator.bit_length() - 1  # a float's denominator is a power of two
        return int(numerator**true_literals) << halvings * (self.length - true_literals)
