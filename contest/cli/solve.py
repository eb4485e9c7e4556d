from itertools import chain, islice
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from contest.base.errors import RunnerError
from contest.cli import options as shared
from contest.views.plain import printable

_SAYS = {"sat": ("SATISFIABLE", 10), "unsat": ("UNSATISFIABLE", 20), None: ("UNKNOWN", 0)}


def solve(
    file: Annotated[Path, Argument(metavar="FILE", help="DIMACS or parenthesized text.")],
    entrant: Annotated[
        str, Option(metavar="NAME", help="An entrant's name, or a submission's path.")
    ] = "bitwise",
    proof: Annotated[
        Path | None, Option(metavar="FILE", help="Demand a proof, check it, and keep it here.")
    ] = None,
    time_limit: shared.TimeLimit = None,
    lenient: shared.Lenient = False,
    unconfined: shared.Unconfined = False,
    config: shared.ConfigPath = None,
) -> None:
    """Solve one file, and answer as in the SAT Competition: exit 10, 20 or 0."""
    from contest.api.solve import find_solver, solve_once
    from contest.building.setup import BuildSetup
    from contest.config.section import require_time_limit
    from contest.formula.reader import read_formula
    from contest.sandbox.confinement import Sandbox
    from contest.sandbox.endings import Ending

    require_time_limit(time_limit)
    folder, settings = shared.optional_config(config)
    solver = find_solver(entrant, folder or Path.cwd(), settings)
    formula = read_formula(file, lenient=lenient)
    setup = BuildSetup(settings.compiler, Sandbox(not unconfined, folder))
    reply = solve_once(solver, formula, setup, time_limit, proof)
    if reply.ending in (Ending.CRASHED, Ending.FORBIDDEN, Ending.NOT_COMPILED):
        raise RunnerError(f"{solver.name}: {reply.detail}", "`contest check` can say more")
    steps = "" if reply.steps is None else f", {reply.steps} steps"
    print(printable(f"c {solver.name}: {reply.cpu_seconds:.6f} s of CPU{steps}"))
    if reply.detail:
        print(printable(f"c {reply.detail}"))
    word, code = _SAYS[reply.answer]
    print(f"s {word}")
    if reply.model is not None:
        _print_model(reply.model.tobytes(), formula.variables)
    raise Exit(code)


def _print_model(values: bytes, variables: int) -> None:
    """A line at a time, since there may be millions. A variable that is left open is false."""
    literals = (v if values[v : v + 1] == b"\x01" else -v for v in range(1, variables + 1))
    words, per_line = chain(map(str, literals), ["0"]), 78 // (len(str(variables)) + 2)
    while line := " ".join(islice(words, per_line)):
        print(f"v {line}")
