"""Spin-glass XORSAT."""

import numpy as np
from pydantic import Field

from contest.families.stream import Integers, Stream
from contest.families.xorsat import Shape, Xorsat


class SpinGlass(Xorsat):
    """Parity equations on the Newman-Moore lattice.

    The sites of a `side` by `side` torus are the variables, numbered row by row. Each site (i, j)
    has one equation, on (i, j), (i, j + 1) and (i + 1, j). Only the right-hand sides are random:
    they are those of a uniform planted assignment. It is the only solution when `side` is a power
    of two.
    """

    name = "spin-glass"

    side: int = Field(ge=2, description="side of the torus, which has side * side variables")

    @property
    def shape(self) -> Shape:
        return Shape(self.side**2, self.side**2, 3)

    def system(self, stream: Stream) -> Integers:
        sites = np.arange(1, self.side**2 + 1).reshape(self.side, self.side)
        right, below = np.roll(sites, -1, axis=1), np.roll(sites, -1, axis=0)
        return np.column_stack([sites.ravel(), right.ravel(), below.ravel()])
