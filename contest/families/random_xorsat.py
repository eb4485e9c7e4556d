"""Random k-XORSAT, forced satisfiable."""

from typing import Self

from pydantic import Field, model_validator

from contest.families.family import MAX_LITERALS, MAX_VARIABLES
from contest.families.stream import Integers, Stream
from contest.families.xorsat import MAX_LENGTH, Shape, Xorsat


class RandomXorsat(Xorsat):
    """Random parity equations, forced satisfiable.

    Equations are drawn independently, each on `length` distinct variables chosen uniformly. The
    right-hand sides are those of a uniform planted assignment. For length 3 the phase transition
    is at density 0.918.
    """

    name = "random-xorsat"

    variables: int = Field(ge=1, le=MAX_VARIABLES, description="number of variables")
    length: int = Field(default=3, ge=1, le=MAX_LENGTH, description="variables in an equation")
    equations: int | None = Field(default=None, ge=1, description="number of equations")
    density: float | None = Field(
        default=None,
        gt=0,
        le=MAX_LITERALS,
        description="equations per variable, instead of equations",
    )

    @model_validator(mode="after")
    def _equations_fit(self) -> Self:
        if (self.equations is None) == (self.density is None):
            raise ValueError("give either 'equations' or 'density'")
        if self.length > self.variables:
            raise ValueError(
                f"an equation of {self.length} distinct variables needs 'variables' of at least "
                "that"
            )
        return self

    @property
    def shape(self) -> Shape:
        equations = self.equations or max(1, round((self.density or 0) * self.variables))
        return Shape(self.variables, equations, self.length)

    def system(self, stream: Stream) -> Integers:
        return stream.distinct(*self.shape) + 1
