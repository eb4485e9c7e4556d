import shlex
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from contest.base.errors import InputError
from contest.base.files import as_utf8, cache_folder, reading, sha256, write_atomically
from contest.checking.defaults import DEFAULT_SEED, PATIENCE_SECONDS
from contest.cli import options as shared
from contest.views.messages import messages
from contest.views.terminal import make_console, text

MAX_INLINE_CHARACTERS = 300


def check(
    file: Annotated[str, Argument(metavar="ENTRANT", help="A file, folder or archive, or a name.")],
    formulas: Annotated[
        list[str] | None,
        Option("--formula", metavar="TEXT", help="Try only this formula; may be repeated."),
    ] = None,
    replay: Annotated[
        Path | None, Option(metavar="FILE", help="Try only this file's formulas, one a line.")
    ] = None,
    sets: Annotated[
        list[str] | None,
        Option("--set", metavar="SET", help="Whose limits apply. Default: those of `run`."),
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="For the random formulas.")] = DEFAULT_SEED,
    time_limit: Annotated[
        float,
        Option(metavar="SECONDS", help="CPU time after which a tiny formula is an endless loop."),
    ] = PATIENCE_SECONDS,
    unconfined: shared.Unconfined = False,
    config: shared.ConfigPath = None,
) -> None:
    """Test one entrant, and shrink its failure to a small formula. Exit 0 or 1."""
    from contest.api.solve import find_solver
    from contest.checking.cases import Case
    from contest.checking.check import check_entrant
    from contest.config.section import require_time_limit
    from contest.sandbox.confinement import Sandbox
    from contest.views.check_report import print_outcome

    require_time_limit(time_limit)
    folder, settings = shared.optional_config(config)
    entrant = find_solver(file, folder or Path.cwd(), settings)
    calls = [Case.parse(formula, "--formula") for formula in formulas or []]
    if replay:
        calls += [Case.parse(line, f"{replay}, formula {n}") for n, line in _lines(replay)]
    with messages().status(text(f"checking {file}")):
        outcome = check_entrant(
            entrant,
            settings.compiler,
            Sandbox(not unconfined, folder),
            seed=seed,
            patience_seconds=time_limit,
            replay=calls,
            sets={name: settings.set_named(name) for name in sets or settings.default_sets},
        )
    command = ["contest", "check", file, *["--unconfined"] * unconfined]
    command += ["--config", str(config)] if config else []
    command += [word for name in sets or [] for word in ("--set", name)]
    print_outcome(
        make_console(), file, outcome, lambda calls: shlex.join(command + _replay_flags(calls))
    )
    raise Exit(1 if outcome.counterexample else 0)


def _lines(path: Path) -> list[tuple[int, str]]:
    with reading(path):
        lines = as_utf8(path.read_bytes()).decode(errors="replace").splitlines()
    if not any(map(str.strip, lines)):
        raise InputError(f"{path} holds no formula")
    return list(enumerate(filter(str.strip, lines), 1))


def _replay_flags(calls: list[str]) -> list[str]:
    if sum(len(call) + 12 for call in calls) <= MAX_INLINE_CHARACTERS:
        return [word for call in calls for word in ("--formula", call)]
    content = "".join(f"{call}\n" for call in calls).encode()
    path = cache_folder("counterexamples") / f"{sha256(content)[:12]}.txt"
    write_atomically(path, content)
    return ["--replay", str(path)]
