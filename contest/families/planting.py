"""The assignment that a satisfiable family hides."""

import numpy as np

from contest.families.stream import Stream
from contest.formula.formula import Model


def plant(stream: Stream, variables: int) -> Model:
    """A uniform assignment, from a stream that nothing visible in the formula is drawn from."""
    planted = np.zeros(variables + 1, np.int8)
    planted[1:] = stream.fork("planted").signs(variables)
    return planted
