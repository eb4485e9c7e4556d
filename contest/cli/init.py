import shlex
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from contest.views.messages import say


def init(
    folder: Annotated[Path, Argument(metavar="DIR", help="The folder to make.")],
    no_entrants: Annotated[
        bool, Option("--no-entrants", help="Leave out the bundled ones, as for a class.")
    ] = False,
) -> None:
    """Make a contest folder: configuration, sets, bundled entrants and a starter."""
    from contest.api.init import create_folder

    create_folder(folder, entrants=not no_entrants)
    say(
        f"Made {folder}. Whatever you put in its entrants/ takes part; copy starter.c to write one."
    )
    first = " && cp starter.c entrants/mine.c" * no_entrants
    say(f"Next: `cd {shlex.quote(str(folder))}{first} && contest run --set easy`")
