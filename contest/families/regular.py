"""XORSAT on a regular graph: as many equations as variables, and a unique solution on request."""

from abc import abstractmethod
from typing import Self

from pydantic import Field, model_validator

from contest.base.errors import InputError
from contest.families.family import MAX_VARIABLES
from contest.families.parity import rank
from contest.families.stream import Integers, Stream
from contest.families.xorsat import Xorsat

MAX_UNIQUE_VARIABLES = 100_000  # elimination takes cubic time

# At least one attempt in a hundred succeeds, so chance alone never uses these up.
_ATTEMPTS = 10_000


class Regular(Xorsat):
    """Draws graphs until one is simple and, if `unique` is set, its matrix is invertible."""

    variables: int = Field(ge=1, le=MAX_VARIABLES, description="number of variables and equations")
    unique: bool = Field(default=False, description="the equations have exactly one solution")

    @abstractmethod
    def attempt(self, stream: Stream) -> Integers | None:
        """A system, or None for a graph with a repeated edge."""

    @model_validator(mode="after")
    def _graph_exists(self) -> Self:
        degree = self.shape.length
        if self.variables < degree:
            raise ValueError(
                f"an equation of {degree} distinct variables needs 'variables' of at least that"
            )
        if not self.unique:
            return self
        if degree % 2 == 0:
            raise ValueError(
                "'unique' needs an odd degree: at an even one, a solution's complement is another"
            )
        if self.variables == degree > 1:
            raise ValueError(
                f"'unique' needs more than {degree} variables, or all equations are the same"
            )
        if self.variables > MAX_UNIQUE_VARIABLES:
            raise ValueError(f"'unique' takes at most {MAX_UNIQUE_VARIABLES:,} variables")
        return self

    def system(self, stream: Stream) -> Integers:
        for _ in range(_ATTEMPTS):
            system = self.attempt(stream)
            if system is None:
                continue
            if not self.unique or rank(system, self.variables) == self.variables:
                return system
        raise InputError(
            f"{self.name}: no suitable graph in {_ATTEMPTS:,} attempts", "use more variables"
        )
