"""Any entrant as a solver."""

from contest.base.cancellation import Cancellation
from contest.building.compiler import BuildSetup
from contest.field.entrants import CommandEntrant, Entrant
from contest.solvers.command import CommandSolver
from contest.solvers.hosted import HostedSolver
from contest.solvers.reply import Demands

Solver = HostedSolver | CommandSolver


def open_solver(
    entrant: Entrant, setup: BuildSetup, cancellation: Cancellation, demands: Demands
) -> Solver:
    if isinstance(entrant, CommandEntrant):
        return CommandSolver(entrant, setup.sandbox, cancellation, demands)
    return HostedSolver(entrant, setup, cancellation, demands)
