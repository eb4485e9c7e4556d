import shlex
from pathlib import Path
from typing import Annotated

from typer import Argument

from contest.views.messages import say


def init(folder: Annotated[Path, Argument(metavar="DIR", help="The folder to make.")]) -> None:
    """Make a contest folder: configuration, sets, bundled entrants and a starter."""
    from contest.api.init import create_folder

    create_folder(folder)
    say(
        f"Made {folder}. Whatever you put in its entrants/ takes part; copy starter.c to write one."
    )
    say(f"Next: cd {shlex.quote(str(folder))} && contest run --set easy")
