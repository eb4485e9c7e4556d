"""What all sections of contest.yaml share."""

import re
import shlex
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ByteSize,
    ConfigDict,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)
from pydantic_core import PydanticCustomError

from contest.base.errors import InputError, suggest
from contest.base.words import describe_size


def mistake(key: str, cause: str, hint: str = "") -> PydanticCustomError:
    """An error that the loader places at `key` of the mapping being read."""
    return PydanticCustomError("at_key", "{cause}", {"key": key, "cause": cause, "hint": hint})


def refuse_unknown_keys(given: Mapping[str, Any], known: Iterable[str]) -> None:
    names = list(known)
    for key in given:
        if key not in names:
            raise mistake(key, f"unknown key '{key}'", suggest(key, names))


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        refuse_unknown_keys(given, cls.model_fields)
        # A key with nothing under it, such as "entrants:", means its default.
        return {key: value for key, value in given.items() if value is not None}


def _usable_as_folder(name: str) -> str:
    if not re.fullmatch(r"\w[\w.+-]{0,79}", name):
        raise ValueError(
            "a name has up to 80 letters, digits and _ . + -, and starts with a letter or digit"
        )
    return name


def _not_yes_or_no(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


def _split_words(value: Any) -> Any:
    return shlex.split(value) if isinstance(value, str) else value


def as_list(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [given]


MAX_SECONDS = 10**8
MIB = 2**20


def _plausible_size(least: int, value: Any, parse: ValidatorFunctionWrapHandler) -> ByteSize:
    try:
        size: ByteSize = parse(value)
    except (ValidationError, OverflowError):
        size = ByteSize(0)
    if not least <= size <= 2**46:
        cause = f"should be from {describe_size(least)} to 64 TiB, written with its unit"
        raise ValueError(f"{cause}, such as '2 GiB', not '{value}'")
    return size


def require_time_limit(seconds: float | None) -> None:
    if seconds is not None and not 0 < seconds <= MAX_SECONDS:
        raise InputError(f"the time limit should be a positive number of seconds, not {seconds}")


Name = Annotated[str, AfterValidator(_usable_as_folder)]
Whole = Annotated[int, BeforeValidator(_not_yes_or_no)]
Count = Annotated[Whole, Field(ge=1, le=1_000_000)]
Number = Annotated[float, BeforeValidator(_not_yes_or_no)]
Seconds = Annotated[Number, Field(gt=0, le=MAX_SECONDS)]
Size = Annotated[ByteSize, WrapValidator(partial(_plausible_size, 8 * MIB))]
FileSize = Annotated[ByteSize, WrapValidator(partial(_plausible_size, 1024))]
Words = Annotated[tuple[str, ...], BeforeValidator(_split_words)]
