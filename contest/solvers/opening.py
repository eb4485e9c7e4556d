"""Any entrant as a solver."""

from contest.base.cancellation import Cancellation
from contest.building.setup import BuildSetup
from contest.field.entrants import Entrant, SourceEntrant
from contest.solvers.command import CommandSolver
from contest.solvers.hosted import HostedSolver
from contest.solvers.python_sat import PysatEntrant, PysatSolver
from contest.solvers.reply import Demands

Solver = HostedSolver | CommandSolver


def open_solver(
    entrant: Entrant, setup: BuildSetup, cancellation: Cancellation, demands: Demands
) -> Solver:
    if isinstance(entrant, SourceEntrant):
        return HostedSolver(entrant, setup, cancellation, demands)
    if isinstance(entrant, PysatEntrant):
        return PysatSolver(entrant, setup, cancellation, demands)
    return CommandSolver(entrant, setup, cancellation, demands)
