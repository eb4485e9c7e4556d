"""Calls an entrant inside this process, with no confinement and no limits."""

import os
import shutil
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import cffi

from contest.base.cancellation import Cancellation
from contest.base.errors import InputError
from contest.base.files import scratch_folder
from contest.building.compiler import compile_entrant
from contest.building.setup import BuildSetup, CompileFailure
from contest.config.schema import CompilerConfig
from contest.field.entrants import SourceEntrant
from contest.formula.formula import Formula
from contest.formula.reader import parse_formula
from contest.sandbox.confinement import Sandbox

_DECLARATIONS = """
    void contest_init_sat(void);
    int contest_sat(char *);
    int sat_value(int);
    long sat_steps(void);
    int sat_max_variables(void);
    int sat_gave_up(void);
"""


class Solver:
    """A loaded entrant. `model` and `steps` describe the last call, if the entrant offers them."""

    def __init__(self, name: str, library: Path) -> None:
        self.name = name
        self.model: list[int] | None = None
        self.steps: int | None = None
        self._ffi: Any = cffi.FFI()
        self._ffi.cdef(_DECLARATIONS)
        self._one_call_at_a_time = threading.Lock()
        with scratch_folder() as scratch:  # a copy of its own has globals of its own
            try:
                loaded: Any = self._ffi.dlopen(str(shutil.copy(library, scratch)))
            except OSError as error:
                raise InputError(
                    f"{name} cannot be loaded: {str(error).split(': ', 2)[-1]}"
                ) from None
        self._library = loaded
        self._library.contest_init_sat()
        self._max_variables = getattr(self._library, "sat_max_variables", lambda: 1000)()

    def sat(self, formula: str | bytes | Formula) -> bool | None:
        """Whether the formula is satisfiable; None if the entrant gave up."""
        if not isinstance(formula, Formula):
            data = formula.encode() if isinstance(formula, str) else formula
            formula = parse_formula(data, "the formula")
        variables = formula.highest_variable
        if variables > self._max_variables:
            raise InputError(
                f"the formula has {variables} variables; {self.name} takes {self._max_variables}"
            )
        with self._one_call_at_a_time:
            library, self._text = self._library, self._ffi.new("char[]", formula.to_parenthesized())
            satisfiable = bool(library.contest_sat(self._text))
            gave_up = not satisfiable and getattr(library, "sat_gave_up", lambda: 0)()
            self.steps = getattr(library, "sat_steps", lambda: None)()
            self.model = None
            if satisfiable and hasattr(library, "sat_value"):
                values = ((v, library.sat_value(v)) for v in range(1, variables + 1))
                self.model = [v if value > 0 else -v for v, value in values if value]
        return None if gave_up else satisfiable


def load(path: str | os.PathLike[str], *, flags: Sequence[str] | None = None) -> Solver:
    """Compiles and loads a C entrant that you trust: it can do anything that this process can."""
    entrant = SourceEntrant.read(Path(path))
    config = CompilerConfig() if flags is None else CompilerConfig.model_validate({"flags": flags})
    try:
        library = compile_entrant(entrant, BuildSetup(config, Sandbox(False)), Cancellation())
    except CompileFailure as failure:
        raise InputError(f"{path}: {failure.detail}\n{failure.output}".strip()) from None
    return Solver(entrant.name, library)
