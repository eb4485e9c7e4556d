"""What several commands print."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from contest.base.progress import Progress
from contest.views.messages import messages, say
from contest.views.terminal import make_console

if TYPE_CHECKING:
    from contest.api.folder import Folder


@contextmanager
def resumable_progress() -> Iterator[Progress]:
    from contest.views.live import live_progress

    try:
        with live_progress(messages()) as progress:
            yield progress
    except KeyboardInterrupt:
        say("Interrupted. What was finished is stored; run it again to continue.")
        raise


def print_boards(folder: "Folder", sets: list[str], *, totals: bool, groups: bool) -> None:
    from contest.api.results import StoredResults
    from contest.config.sets import EASY, HARD
    from contest.views import boards

    console, stored = make_console(), StoredResults(folder)
    with stored.standings() as standings:
        names = stored.sets_to_show(standings, sets)
        for name in names:
            conditions = standings.boards[name].conditions
            if totals:
                boards.print_leaderboard(console, standings.leaderboard(name), conditions)
            if groups:
                sizes = standings.group_sizes(name)
                boards.print_groups(console, standings.by_group(name), sizes, conditions)
            if groups and not totals:
                boards.print_contributions(console, standings.leaderboard(name), conditions)
        # After a run, the overall ranking follows as soon as both sets have been held.
        shown = standings.boards.keys() if groups and {EASY, HARD} & {*names} else {*names}
        if totals and shown >= {EASY, HARD}:
            boards.print_overall(console, standings.overall())
