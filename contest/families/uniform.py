"""Uniform random k-SAT: groups 1 to 6 of the 1992 report."""

from contest.families.family import FixedLengthClauses
from contest.families.stream import Stream
from contest.formula.formula import Formula


class Uniform(FixedLengthClauses):
    """Uniform random k-SAT, also called 0-hidden.

    Clauses are drawn independently. Each has `length` distinct variables, chosen uniformly and in
    random order, and each is negated with probability 1/2.
    """

    name = "uniform"
    always_satisfiable = False

    def draw(self, stream: Stream) -> Formula:
        rows = stream.distinct(self.variables, self.clause_count, self.length) + 1
        rows *= stream.signs(rows.size).reshape(rows.shape)
        return Formula.from_rows(rows, self.variables, None)
