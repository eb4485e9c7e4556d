"""Hold a SAT-solver competition. The public names are those of `__all__`; see docs/python.md."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from contest.api import Contest, init
    from contest.errors import ContestError, InputError, RunnerError
    from contest.families.catalogue import draw
    from contest.formula.formula import Formula
    from contest.formula.reader import read_formula, write_formula
    from contest.trusted import Solver, load

__all__ = [
    "Contest",
    "ContestError",
    "Formula",
    "InputError",
    "RunnerError",
    "Solver",
    "draw",
    "init",
    "load",
    "read_formula",
    "write_formula",
]

# Imported at first use, so that the command line starts without pandas.
_HOMES = {
    **dict.fromkeys(("Contest", "init"), "api"),
    **dict.fromkeys(("ContestError", "InputError", "RunnerError"), "errors"),
    **dict.fromkeys(("read_formula", "write_formula"), "formula.reader"),
    **dict.fromkeys(("Solver", "load"), "trusted"),
    "Formula": "formula.formula",
    "draw": "families.catalogue",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'contest' has no attribute '{name}'")
    return getattr(importlib.import_module(f"contest.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
