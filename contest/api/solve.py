"""Runs one entrant on one file, confined, for `contest solve`."""

import os
import shutil
from contextlib import closing
from pathlib import Path

from contest.base.cancellation import Cancellation
from contest.base.errors import RunnerError
from contest.base.files import BUNDLED
from contest.building.setup import BuildSetup
from contest.config.schema import Config
from contest.config.section import MAX_SECONDS
from contest.config.sets import LimitsConfig
from contest.field.entrants import Entrant
from contest.field.finding import find_entrants, pick_entrant, read_entrant
from contest.formula.formula import Formula
from contest.pools.perform import examine
from contest.proofs.checker import NO_LIMITS, Checker
from contest.solvers.opening import open_solver
from contest.solvers.reply import Demands, Reply, TimeBudget


def find_solver(name: str, folder: Path, config: Config) -> Entrant:
    """A C file, an entrant of the folder, a bundled one, or the path of any other submission."""
    if not name.lower().endswith(".c"):
        entrants = find_entrants(BUNDLED, Config(), warn=False)
        entrants |= find_entrants(folder, config, warn=False)
        is_path = os.path.exists(name) or "/" in name or "." in name
        if name in entrants or not is_path:
            return pick_entrant(entrants, name)
    return read_entrant(
        Path(name) if name.strip("./") else Path(name).resolve(), config.submissions
    )


def solve_once(
    entrant: Entrant,
    formula: Formula,
    setup: BuildSetup,
    time_limit: float | None,
    proof: Path | None,
) -> Reply:
    """A model is checked. So is a refutation, if `proof` names a file to keep it in."""
    setup.sandbox.require_layers()
    text, variables = formula.to_parenthesized(), formula.highest_variable
    limits = LimitsConfig().resolve(formula_cpu=time_limit or MAX_SECONDS)
    demands = Demands(len(text), variables, NO_LIMITS.proof_size if proof else 0)
    with closing(open_solver(entrant, setup, Cancellation(), demands)) as solver:
        reply = solver.solve(text, variables, TimeBudget(limits))
        attempt = examine(
            0, text, variables, reply, Checker(NO_LIMITS, setup.sandbox, Cancellation())
        )
        if proof and reply.proof and attempt.proof != "none":
            shutil.copyfile(reply.proof, proof)
    if "invalid" in (attempt.model, attempt.proof):
        raise RunnerError(f"{entrant.name}: {attempt.detail}")
    if proof and reply.answer == "unsat" and attempt.proof != "valid":
        cause = attempt.detail or "it wrote no proof"
        raise RunnerError(f"{entrant.name} answered unsatisfiable, but {cause}")
    return reply
