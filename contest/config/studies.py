"""The `studies` section: families x one parameter x entrants."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import Field, StrictFloat, StrictInt, ValidationError, model_validator
from pydantic_core import InitErrorDetails

from contest.config.section import Count, Name, Section, Whole, mistake
from contest.config.sets import LimitsConfig, read_family
from contest.families.family import Family
from contest.families.hidden import Hidden
from contest.families.revealing import Revealing
from contest.families.xorsat import Xorsat

# One parameter and the values that it takes.
Sweep = Annotated[
    dict[str, Annotated[tuple[StrictInt | StrictFloat, ...], Field(min_length=1)]],
    Field(min_length=1, max_length=1),
]

Growth = Literal["exponential", "polynomial", "none"]


@dataclass(frozen=True)
class Point:
    series: str
    parameter: str
    value: float
    family: Family


class _OwnSweep(Section):
    sweep: Sweep


class Scale(Section):
    """What `--full` replaces. Its families replace those of the same name."""

    count: Count | None = None
    sweep: Sweep | None = None
    limits: LimitsConfig | None = None
    satisfiable_only: bool | None = None
    families: dict[Name, dict[str, Any]] = Field(default_factory=dict)


class StudyConfig(Section):
    claim: str = ""
    entrants: Annotated[tuple[str, ...], Field(min_length=1)]
    families: Annotated[dict[Name, dict[str, Any]], Field(min_length=1)]
    sweep: Sweep
    count: Count = 15
    seed: Whole = 1992
    limits: LimitsConfig = LimitsConfig()
    measure: Literal["steps", "time", "solved"] = "steps"
    growth: Growth = "exponential"
    satisfiable_only: bool = False
    full: Scale | None = None

    @model_validator(mode="after")
    def _every_point_can_be_drawn(self) -> Self:
        self.points()
        try:
            self.at_full_size().points()
        except ValidationError as error:
            raise _relocated(error, ("full",)) from None
        return self

    @property
    def parameter(self) -> str:
        return next(iter(self.sweep))

    def at_full_size(self) -> Self:
        if self.full is None:
            return self
        changes = {key: value for key, value in self.full if value is not None}
        changes["families"] = self.families | self.full.families
        return self.model_copy(update=changes)

    def points(self) -> list[Point]:
        points = []
        for series, given in self.families.items():
            try:
                points += _points_of(series, given, self.sweep)
            except ValueError as error:
                raise _relocated(error, ("families", series)) from None
        return points


def _points_of(series: str, given: dict[str, Any], default_sweep: Sweep) -> list[Point]:
    ((parameter, values),) = _OwnSweep(sweep=given.get("sweep", default_sweep)).sweep.items()
    if parameter in given:
        raise mistake(parameter, f"'{parameter}' is swept, so it cannot be fixed too")
    return [
        Point(series, parameter, value, _family_of(given | {parameter: value}))
        for value in sorted(set(values))
    ]


def _family_of(given: dict[str, Any]) -> Family:
    family = read_family(given, ("sweep", "agreement"))
    if "agreement" not in given:
        return family
    if not isinstance(family, Hidden | Xorsat):
        raise mistake("agreement", f"'{family.name}' hides no assignment to agree with")
    return Revealing(hiding=family, agreement=given["agreement"])


def _relocated(error: ValueError, place: tuple[str, ...]) -> ValidationError:
    """The same complaint, at the place in the study that it is about."""
    if isinstance(error, ValidationError):
        first = error.errors()[0]
        place, context = (*place, *map(str, first["loc"])), first.get("ctx", {})
        cause = first["msg"]
    else:
        context, cause = getattr(error, "context", None) or {}, str(error)
    moved = mistake(context.get("key", ""), cause, context.get("hint", ""))
    details = InitErrorDetails(type=moved, loc=place, input=None)
    return ValidationError.from_exception_data("study", [details])
