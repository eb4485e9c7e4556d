from pathlib import Path
from typing import Annotated

from typer import Argument

from contest.cli import options as shared
from contest.views.terminal import make_console, print_line, text


def import_(
    download: Annotated[Path, Argument(metavar="DOWNLOAD.zip", help="From Moodle or Canvas.")],
    config: shared.ConfigPath = None,
) -> None:
    """Unpack a course's bulk download into one entrant for each author."""
    from contest.api.folder import Folder
    from contest.base.words import counted

    outcome, console = Folder(config or ".").import_download(download), make_console()
    for name, fate in outcome.placed.items():
        print_line(console, text(name, "bold"), f": {fate}")
    for path, reason in outcome.left_out.items():
        print_line(console, text("not placed: ", "yellow"), f"{path}: {reason}")
    placed, left_out = (
        counted(len(outcome.placed), "entrant"),
        counted(len(outcome.left_out), "file"),
    )
    print_line(console, f"{placed}; {left_out} not placed")
