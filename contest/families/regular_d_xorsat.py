"""Regular d-XORSAT by successive matchings."""

from collections import deque

import numpy as np
from pydantic import Field

from contest.families.regular import Regular
from contest.families.stream import Integers, Stream
from contest.families.xorsat import MAX_LENGTH, Shape

_NOBODY = -1


class RegularDXorsat(Regular):
    """Parity equations on a random d-regular graph.

    There are n variables and n equations, joined by `degree` successive perfect matchings. Each is
    found among the edges not yet used, after relabelling both sides uniformly: equal labels are
    matched where that edge is unused, and shortest augmenting paths match the rest. As in the
    paper, the graph is not exactly uniform. With `unique` it is drawn again until the matrix is
    invertible modulo 2. The right-hand sides are those of a uniform planted assignment.
    """

    name = "regular-d-xorsat"

    degree: int = Field(
        ge=1, le=MAX_LENGTH, description="variables in an equation, and equations of a variable"
    )

    @property
    def shape(self) -> Shape:
        return Shape(self.variables, self.variables, self.degree)

    def attempt(self, stream: Stream) -> Integers:
        size = self.variables
        system = np.empty((size, self.degree), np.int64)
        labels = np.empty(size, np.int64)
        for place in range(self.degree):
            equations, variables = stream.permutation(size), stream.permutation(size)
            labels[variables] = np.arange(size)
            system[equations, place] = variables[_matching(labels[system[equations, :place]])]
        return system + 1


def _matching(used: Integers) -> Integers:
    """A different variable for each equation, and none from the equation's row of `used`."""
    variable_of = np.arange(len(used))
    clashes = np.flatnonzero((used == variable_of[:, None]).any(axis=1))
    variable_of[clashes] = _NOBODY
    equation_of = variable_of.copy()
    for start in clashes.tolist():
        variable, reached_from = _augmenting_path(start, used, equation_of)
        while variable != _NOBODY:
            equation = reached_from[variable]
            equation_of[variable] = equation
            variable_of[equation], variable = variable, variable_of[equation]
    return variable_of


def _augmenting_path(start: int, used: Integers, equation_of: Integers) -> tuple[int, Integers]:
    """The nearest unmatched variable, and the equation that each variable was reached from.

    The unused edges form a regular graph, which by König's theorem always holds such a path.
    """
    reached_from = np.full(len(used), _NOBODY)
    queue = deque([start])
    while True:
        equation = queue.popleft()
        fresh = reached_from == _NOBODY
        fresh[used[equation]] = False
        reached_from[fresh] = equation
        unmatched = np.flatnonzero(fresh & (equation_of == _NOBODY))
        if len(unmatched):
            return int(unmatched[0]), reached_from
        queue.extend(equation_of[fresh].tolist())
