"""python-sat's solvers as entrants: confined like any command, and not charged for Python."""

import re
import sys
from dataclasses import replace
from importlib.metadata import distribution
from pathlib import Path

from contest.base.files import fingerprint
from contest.field.entrants import CommandEntrant
from contest.field.inputs import file_hash
from contest.sandbox.endings import Ending
from contest.solvers.command import CommandSolver
from contest.solvers.reply import Reply, TimeBudget

_SCRIPT = Path(__file__).with_name("python_sat_process.py")
_SOLVER_SECONDS = re.compile(r"(?m)^c solver seconds: ([\d.]+)$")

# Both are generous: they only keep Python from using up the solver's time.
_PATIENCE = 30.0
_READING_SECONDS_PER_BYTE = 5e-7


class PysatEntrant(CommandEntrant):
    """Its command is the solver's name. Each host runs it with its own Python."""

    def locate(self) -> tuple[list[str], list[Path]]:
        packages = str(distribution("python-sat").locate_file(""))
        words = [sys.executable, "-I", str(_SCRIPT), packages, *self.command]
        return words, [Path(sys.executable), _SCRIPT]

    def mentioned_paths(self) -> list[Path]:
        return []

    def hash_installed_files(self) -> str:
        return fingerprint(self.command, file_hash(_SCRIPT), distribution("python-sat").version)


class PysatSolver(CommandSolver):
    """All but the solver's own time counts as init_sat() does, which studies leave out."""

    _startup_seconds = 0.0

    def solve(self, text: bytes, variables: int, budget: TimeBudget) -> Reply:
        # Measured, because a Python that may not store its bytecode starts ten times as slowly.
        if not self._startup_seconds:
            self._startup_seconds = self._with_allowance(b"(1)", 1, budget, _PATIENCE).cpu_seconds
        allowance = 3 * self._startup_seconds + _READING_SECONDS_PER_BYTE * len(text)
        reply = self._with_allowance(text, variables, budget, allowance)
        cpu, wall = reply.cpu_seconds, reply.wall_seconds
        found = _SOLVER_SECONDS.search(reply.output)
        own_seconds = min(float(found[1]), cpu) if found else cpu
        if reply.ending is Ending.CPU_LIMIT or (found and own_seconds > budget.cpu):
            reply = replace(budget.out_of_cpu(), cpu_seconds=cpu, wall_seconds=wall)
        reply.init_seconds = cpu - own_seconds
        budget.charge(own_seconds, wall)
        return reply

    def _with_allowance(
        self, text: bytes, variables: int, budget: TimeBudget, seconds: float
    ) -> Reply:
        limits = replace(
            budget.limits,
            formula_cpu=budget.cpu + seconds,
            formula_wall=budget.wall + seconds,
            total_cpu=None,
            total_wall=None,
        )
        return super().solve(text, variables, TimeBudget(limits))
