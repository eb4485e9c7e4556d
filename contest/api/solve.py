"""Runs one entrant on one file, confined, for `contest solve`."""

from contextlib import closing
from pathlib import Path

from contest.base.cancellation import Cancellation
from contest.base.errors import RunnerError
from contest.base.files import BUNDLED
from contest.building.compiler import BuildSetup
from contest.config.schema import Config
from contest.config.section import MAX_SECONDS
from contest.config.sets import LimitsConfig
from contest.field.entrants import Entrant, SourceEntrant, find_entrants, pick_entrant
from contest.formula.formula import Formula, false_clause
from contest.pools.job import open_solver
from contest.solvers.reply import Reply, TimeBudget


def find_solver(name: str, folder: Path, config: Config) -> Entrant:
    """A C file, an entrant of the folder, or a bundled one."""
    if name.lower().endswith(".c"):
        return SourceEntrant.read(Path(name))
    return pick_entrant(find_entrants(BUNDLED, Config()) | find_entrants(folder, config), name)


def solve_once(
    entrant: Entrant, formula: Formula, setup: BuildSetup, time_limit: float | None
) -> Reply:
    setup.sandbox.require_layers()
    text, variables = formula.to_parenthesized(), formula.highest_variable
    limits = LimitsConfig().resolve(formula_cpu=time_limit or MAX_SECONDS)
    solver = open_solver(entrant, setup, Cancellation(), text_bytes=len(text), variables=variables)
    with closing(solver):
        reply = solver.solve(text, variables, TimeBudget(limits))
    if reply.model is not None and (clause := false_clause(text, reply.model)):
        raise RunnerError(f"{entrant.name}'s model does not satisfy the clause {clause[:200]}")
    return reply
