"""python-sat's solvers as entrants: confined like any command, and not charged for Python."""

import re
import sys
from dataclasses import replace
from importlib.metadata import distribution
from pathlib import Path

from contest.base.files import fingerprint
from contest.field.entrants import CommandEntrant
from contest.field.inputs import file_hash
from contest.solvers.command import CommandSolver
from contest.solvers.reply import Reply, TimeBudget

_SCRIPT = Path(__file__).with_name("python_sat_process.py")
_SOLVER_SECONDS = re.compile(r"(?m)^c solver seconds: ([\d.]+)$")

# What Python may take beyond the limit, to start and to read the formula. Both are generous.
_STARTUP_SECONDS = 0.5
_SECONDS_PER_BYTE = 3e-7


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

    def solve(self, text: bytes, variables: int, budget: TimeBudget) -> Reply:
        limits, allowance = budget.limits, _STARTUP_SECONDS + _SECONDS_PER_BYTE * len(text)
        roomier = replace(
            limits,
            formula_cpu=budget.cpu + allowance,
            formula_wall=budget.wall + allowance,
            total_cpu=None,
            total_wall=None,
        )
        reply = super().solve(text, variables, TimeBudget(roomier))
        found = _SOLVER_SECONDS.search(reply.output)
        seconds = min(float(found[1]), reply.cpu_seconds) if found else reply.cpu_seconds
        spent_cpu, spent_wall = reply.cpu_seconds, reply.wall_seconds
        if seconds > budget.cpu:
            reply = replace(budget.out_of_cpu(), cpu_seconds=spent_cpu, wall_seconds=spent_wall)
        reply.init_seconds = spent_cpu - seconds
        budget.charge(seconds, spent_wall)
        return reply
