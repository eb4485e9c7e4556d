"""Every family, by the name that contest.yaml uses."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from contest.base.errors import InputError, suggest
from contest.families.family import Family
from contest.families.hidden import OneHidden, QHidden, TwoHidden
from contest.families.mixed import Mixed
from contest.families.random_xorsat import RandomXorsat
from contest.families.regular_d_xorsat import RegularDXorsat
from contest.families.regular_xorsat import RegularXorsat
from contest.families.spin_glass import SpinGlass
from contest.families.stream import Stream
from contest.families.uniform import Uniform
from contest.formula.formula import Formula

FAMILIES: dict[str, type[Family]] = {
    family.name: family
    for family in (
        Uniform,
        Mixed,
        RegularXorsat,
        RegularDXorsat,
        RandomXorsat,
        SpinGlass,
        OneHidden,
        TwoHidden,
        QHidden,
    )
}


def family_named(name: str) -> type[Family]:
    if name not in FAMILIES:
        raise InputError(f"there is no family '{name}'", suggest(name, FAMILIES))
    return FAMILIES[name]


def from_recipe(recipe: Mapping[str, Any]) -> Family:
    """The family that a mapping of `family` and parameters describes."""
    parameters = dict(recipe)
    name = str(parameters.pop("family"))
    family = family_named(name)
    try:
        return family.model_validate(parameters)
    except ValidationError as error:
        problem = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
        key = ".".join(map(str, problem["loc"]))
        if problem["type"] == "extra_forbidden":
            hint = suggest(key, family.model_fields)
            raise InputError(f"{name} has no parameter '{key}'", hint) from None
        cause = problem["msg"].removeprefix("Value error, ")
        raise InputError(": ".join(filter(None, (name, key, cause)))) from None


def draw(family: str, *, seed: int = 1992, **parameters: Any) -> Formula:
    """One formula of a family. The same arguments give the same formula in every release."""
    return from_recipe(parameters | {"family": family}).draw(Stream(str(seed)))
