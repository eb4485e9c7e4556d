"""What every family has in common."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from contest.families.stream import Stream
from contest.formula.formula import Formula

MAX_VARIABLES = 10_000_000
MAX_LITERALS = 100_000_000


class Family(BaseModel, ABC):
    """A family's parameters. Its docstring states the exact sampling model."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)

    name: ClassVar[str]
    always_satisfiable: ClassVar[bool] = True

    @abstractmethod
    def draw(self, stream: Stream) -> Formula: ...

    def recipe(self) -> dict[str, Any]:
        """Name and parameters. Defaults are left out, so a new one keeps old manifests valid."""
        return {"family": self.name, **self.model_dump(mode="json", exclude_defaults=True)}


def require_size(literals: float) -> None:
    if literals > MAX_LITERALS:
        raise ValueError(f"a formula would have more than {MAX_LITERALS:,} literals")


class RandomClauses(Family):
    """A family sized by its variables, and by its clauses or their density."""

    variables: int = Field(ge=1, le=MAX_VARIABLES, description="number of variables")
    clauses: int | None = Field(default=None, ge=1, description="number of clauses")
    density: float | None = Field(
        default=None, gt=0, le=MAX_LITERALS, description="clauses per variable, instead of clauses"
    )

    @model_validator(mode="after")
    def _sized_once(self) -> Self:
        if (self.clauses is None) == (self.density is None):
            raise ValueError("give either 'clauses' or 'density'")
        return self

    @property
    def clause_count(self) -> int:
        return self.clauses or max(1, round((self.density or 0) * self.variables))


class FixedLengthClauses(RandomClauses):
    """A family whose clauses all have `length` distinct variables."""

    length: int = Field(default=3, ge=1, le=1000, description="literals in a clause")

    @model_validator(mode="after")
    def _clauses_fit(self) -> Self:
        if self.length > self.variables:
            raise ValueError(
                f"a clause of {self.length} distinct variables needs 'variables' of at least that"
            )
        require_size(self.length * self.clause_count)
        return self
