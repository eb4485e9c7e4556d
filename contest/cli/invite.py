import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from contest.base.errors import InputError
from contest.cli import options as shared
from contest.views.messages import say
from contest.views.terminal import make_console, print_line, text


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


def invite(
    names: Annotated[list[str] | None, Argument(metavar="NAME...", help="Each author's.")] = None,
    class_list: Annotated[
        Path | None, Option("--list", metavar="FILE", help="A class list: CSV, or a name a line.")
    ] = None,
    form: Annotated[
        Format, Option("--format", metavar="FORMAT", help="table, json or csv.")
    ] = Format.TABLE,
    config: shared.ConfigPath = None,
) -> None:
    """Give each author a private link to the server."""
    import pandas as pd

    from contest.api.folder import Folder
    from contest.server import invitations
    from contest.server.class_lists import read_class_list
    from contest.views.export import EXPORTERS

    people = read_class_list(class_list) if class_list else []
    for name in names or []:
        is_list = name.lower().endswith((".csv", ".tsv", ".txt"))
        people += read_class_list(Path(name)) if is_list else [(name, "")]
    if not people:
        raise InputError("there is nobody to invite", "give names, or a class list with --list")
    rows = invitations.invite(Folder(config or "."), people)
    if form is not Format.TABLE:
        sys.stdout.write(EXPORTERS[form](pd.DataFrame(rows)))
    for row in rows if form is Format.TABLE else []:
        print_line(make_console(), row["link"], "  ", text(row["name"], "bold"), verbatim=True)
    say("Send each author their link now: only hashes are kept, so it cannot be shown again.")
