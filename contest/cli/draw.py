import json
import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from contest.base.errors import InputError


def draw(
    family: Annotated[str, Argument(metavar="FAMILY", help="See `contest families`.")],
    parameters: Annotated[
        list[str] | None, Argument(metavar="KEY=VALUE...", help="Its parameters.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="The same seed gives the same formula.")] = 1992,
    output: Annotated[
        Path | None, Option(metavar="FILE", help="A .cnf or .txt file. Default: DIMACS on stdout.")
    ] = None,
) -> None:
    """Write one formula of a family."""
    from contest.families import catalogue
    from contest.formula.reader import write_formula

    formula = catalogue.draw(family, seed=seed, **dict(map(_key_and_value, parameters or [])))
    if output:
        write_formula(formula, output)
    else:
        sys.stdout.buffer.write(formula.to_dimacs())


def _key_and_value(word: str) -> tuple[str, Any]:
    key, equals, value = word.partition("=")
    if not equals or key in ("seed", "family"):
        raise InputError(f"'{word}' is no parameter", "write them like variables=100 --seed 1")
    try:
        return key, json.loads(value.lower())
    except ValueError:
        return key, value
