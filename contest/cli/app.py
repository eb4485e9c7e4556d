"""The commands. Each imports its heavy parts when it runs, so that --help is quick."""

from collections.abc import Callable
from itertools import chain
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from contest.cli import (
    check,
    convert,
    doctor,
    draw,
    families,
    generate,
    import_,
    init,
    invite,
    leaderboard,
    publish,
    report,
    results,
    revoke,
    run,
    serve,
    solve,
    study,
    submit,
    verify,
)
from contest.views.messages import show_messages

_SECTIONS: dict[str, list[Callable[..., None]]] = {
    "Organise a contest": [
        init.init,
        import_.import_,
        generate.generate,
        run.run,
        leaderboard.leaderboard,
        results.results,
        report.report,
        doctor.doctor,
    ],
    "Hold it over weeks": [invite.invite, revoke.revoke, serve.serve, publish.publish],
    "Write a solver": [check.check, solve.solve, verify.verify, submit.submit],
    "Study formulas": [study.study, families.families, draw.draw, convert.convert],
}


class _InSections(TyperGroup):
    def format_commands(self, context: Any, formatter: Any) -> None:
        for title, functions in _SECTIONS.items():
            with formatter.section(title):
                formatter.write_dl([(f.__name__.rstrip("_"), f.__doc__) for f in functions])


class _WithoutTypes(TyperCommand):
    """Typer's own help prints Python's types, such as <bool> and <list[str]>."""

    def _arguments(self) -> list[Any]:
        return [each for each in self.params if each.param_type_name == "argument"]

    def collect_usage_pieces(self, context: Any) -> list[str]:
        names = [a.metavar if a.required else f"[{a.metavar}]" for a in self._arguments()]
        return ["[OPTIONS]", *names]

    def format_options(self, context: Any, formatter: Any) -> None:
        arguments = self._arguments()
        flags = [each for each in self.get_params(context) if each not in arguments]
        if arguments:
            with formatter.section("Arguments"):
                formatter.write_dl([(each.metavar, each.help) for each in arguments])
        with formatter.section("Options"):
            formatter.write_dl([*filter(None, (each.get_help_record(context) for each in flags))])


app = typer.Typer(
    cls=_InSections,
    rich_markup_mode=None,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)
for function in chain(*_SECTIONS.values()):
    app.command(function.__name__.rstrip("_"), cls=_WithoutTypes)(function)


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
    show_messages()
    app(prog_name="contest")
