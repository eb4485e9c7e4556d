"""The commands. Each imports its heavy parts when it runs, so that --help is quick."""

import logging
from pathlib import Path
from typing import Annotated

import typer

from contest.cli import (
    check,
    convert,
    doctor,
    draw,
    families,
    generate,
    init,
    leaderboard,
    report,
    results,
    run,
    solve,
    study,
)
from contest.cli.output import MessageHandler

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

_PANELS = {
    "Organise a contest": (
        *(init.init, generate.generate, run.run, leaderboard.leaderboard),
        *(results.results, report.report, doctor.doctor),
    ),
    "Write a solver": (check.check, solve.solve),
    "Study formulas": (study.study, families.families, draw.draw, convert.convert),
}
for panel, commands in _PANELS.items():
    for command in commands:
        app.command(rich_help_panel=panel)(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"contest {version('paderborn-contest')}")
        raise typer.Exit


@app.callback()
def contest(
    context: typer.Context,
    config: Annotated[Path | None, typer.Option(hidden=True)] = None,
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Hold a SAT-solver competition: compile, confine, time, check and rank."""
    if config:  # --config may stand before the command too
        context.default_map = {context.invoked_subcommand: {"config": config}}  # type: ignore


def run_command() -> None:
    logger = logging.getLogger("contest")
    logger.setLevel(logging.INFO)
    logger.addHandler(MessageHandler())
    logger.propagate = False
    app(prog_name="contest")
