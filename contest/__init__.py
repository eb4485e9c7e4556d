"""Hold a SAT-solver competition. The public names are those of `__all__`; see docs/python.md."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from contest.api.contest import Contest, init
    from contest.api.load import Solver, load
    from contest.api.verify import Verification, verify
    from contest.base.errors import ContestError, InputError, RunnerError
    from contest.families.catalogue import draw
    from contest.formula.formula import Formula
    from contest.formula.reader import read_formula, write_formula

__all__ = [
    "Contest",
    "ContestError",
    "Formula",
    "InputError",
    "RunnerError",
    "Solver",
    "Verification",
    "draw",
    "init",
    "load",
    "read_formula",
    "verify",
    "write_formula",
]

# Imported at first use, so that the command line starts without pandas.
_HOMES = {
    **dict.fromkeys(("Contest", "init"), "api.contest"),
    **dict.fromkeys(("ContestError", "InputError", "RunnerError"), "base.errors"),
    **dict.fromkeys(("read_formula", "write_formula"), "formula.reader"),
    **dict.fromkeys(("Solver", "load"), "api.load"),
    **dict.fromkeys(("Verification", "verify"), "api.verify"),
    "Formula": "formula.formula",
    "draw": "families.catalogue",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'contest' has no attribute '{name}'")
    return getattr(importlib.import_module(f"contest.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
