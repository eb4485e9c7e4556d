import sys
from enum import StrEnum
from typing import Annotated

from typer import Option

from contest.cli import options as shared


class Format(StrEnum):
    CSV = "csv"
    JSON = "json"


def results(
    sets: shared.Sets = None,
    entrants: shared.Entrants = None,
    history: Annotated[bool, Option("--history", help="Also what no longer counts.")] = False,
    decoys: Annotated[bool, Option("--decoys", help="Also the results on decoys.")] = False,
    form: Annotated[Format, Option("--format", metavar="FORMAT", help="csv or json.")] = Format.CSV,
    config: shared.ConfigPath = None,
) -> None:
    """Print a row per entrant and formula."""
    from contest.api.folder import Folder
    from contest.api.results import StoredResults
    from contest.views.export import EXPORTERS

    table = StoredResults(Folder(config or ".")).results(
        sets or [], entrants or [], history, decoys
    )
    sys.stdout.write(EXPORTERS[form](table))
