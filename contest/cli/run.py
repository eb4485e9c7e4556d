from enum import StrEnum
from typing import Annotated

from typer import Option

from contest.cli import options as shared
from contest.cli.output import print_boards, resumable_progress


class Split(StrEnum):
    SET = "set"
    GROUP = "group"


def run(
    sets: shared.Sets = None,
    entrants: shared.Entrants = None,
    jobs: shared.Jobs = None,
    time_limit: shared.TimeLimit = None,
    fresh: shared.Fresh = False,
    repeat: Annotated[
        int, Option(callback=shared.at_least_one, metavar="N", help="Rank by medians of N runs.")
    ] = 1,
    split: Annotated[
        Split, Option(metavar="set|group", help="What one process of an entrant goes through.")
    ] = Split.SET,
    unconfined: shared.Unconfined = False,
    scheduler: shared.Scheduler = None,
    allow_mixed: shared.AllowMixed = False,
    config: shared.ConfigPath = None,
) -> None:
    """Run what has no stored result, then rank. With no --set: easy and hard, or serve's sets."""
    from contest.api.folder import Folder
    from contest.judging.competition import Options
    from contest.server.final import warn_before_run

    options = Options(
        jobs=jobs,
        time_limit=time_limit,
        fresh=fresh,
        repeat=repeat,
        split=split.value,
        unconfined=unconfined,
        scheduler=scheduler,
        allow_mixed=allow_mixed,
    )
    folder = Folder(config or ".")
    warn_before_run(folder, sets or [])
    with resumable_progress() as progress:
        held, unstarted = folder.run(sets or [], entrants or [], options, progress)
    print_boards(folder, held, totals=True, groups=True)
    if unstarted:
        raise unstarted
