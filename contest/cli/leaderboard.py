import sys
from enum import StrEnum
from typing import Annotated

from typer import Option

from contest.cli import options as shared
from contest.cli.output import print_boards
from contest.views.terminal import make_console


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"
    MARKDOWN = "markdown"


class Year(StrEnum):
    PADERBORN = "1992"


def leaderboard(
    sets: shared.Sets = None,
    by_group: Annotated[bool, Option("--by-group", help="A figure for each group.")] = False,
    compare: Annotated[
        Year | None, Option(metavar="1992", help="The published times beside ours.")
    ] = None,
    form: Annotated[
        Format, Option("--format", metavar="FORMAT", help="table, json, csv or markdown.")
    ] = Format.TABLE,
    config: shared.ConfigPath = None,
) -> None:
    """Rank the stored results. With no --set: the overall ranking."""
    from contest.api.folder import Folder
    from contest.api.results import StoredResults
    from contest.views.boards import print_comparison
    from contest.views.export import EXPORTERS

    folder = Folder(config or ".")
    if form is Format.TABLE and not compare:
        print_boards(folder, sets or [], totals=not by_group, groups=by_group)
        return
    table = StoredResults(folder).leaderboard(sets or [], by_group, compare is not None)
    if form is not Format.TABLE:
        sys.stdout.write(EXPORTERS[form](table))
        return
    for _, comparison in table.groupby("set", sort=False):
        print_comparison(make_console(), comparison)
