"""Keeps the board in a file, so that the web process never ranks. It also places the entries."""

import json
import logging
import time
from pathlib import Path
from typing import Any

from contest.api.folder import Folder
from contest.api.results import StoredResults
from contest.base.errors import ContestError
from contest.base.files import write_atomically
from contest.config.loader import config_file
from contest.server.files import board_path, published_path, signature_of
from contest.server.judge import place_entries
from contest.server.privacy import Disguise
from contest.server.records import Records
from contest.store.database import STORE_NAME
from contest.views.export import to_json
from contest.views.report.page import render_board

log = logging.getLogger(__name__)

POLL_SECONDS = 0.1
# While results stream in, ranking takes at most this share of the core that serves the pages.
BUSY_SHARE = 0.2


def keep_score(path: Path) -> None:
    folder = Folder(path).path
    records, seen, due = Records(folder), None, 0.0
    while True:
        started_at = time.time()
        try:
            judged = records.decisions()
            if is_news := not seen or judged != seen[0]:
                place_entries(folder, records)
            watched = [config_file(path), published_path(folder), *folder.glob("entrants/*")]
            watched += [folder / STORE_NAME, folder / f"{STORE_NAME}-wal"]
            state = judged, signature_of(watched)
            if state != seen and (is_news or time.monotonic() >= due):
                seen, began = state, time.process_time()
                board = _board(Folder(path), records) | {"as_of": started_at}
                write_atomically(board_path(folder), json.dumps(board).encode())
                due = time.monotonic() + (time.process_time() - began) / BUSY_SHARE
        except (ContestError, OSError) as error:
            log.warning("cannot update the board: %s", error)
            seen = None
            time.sleep(10 * POLL_SECONDS)
        time.sleep(POLL_SECONDS)


def _board(folder: Folder, records: Records) -> dict[str, Any]:
    config = folder.config
    sets = config.practice_sets + config.final_sets * published_path(folder.path).exists()
    # Ranked as if no other set existed, so that not even a disqualification there shows.
    stored = StoredResults(folder.narrowed(sets))
    disguise = Disguise.of(records.authors(), config.serve)
    with stored.standings() as standings:
        table = stored.ranking(standings, [])
        html = [
            [name, render_board(disguise.table(board), standings.boards[name])]
            for name in config.practice_sets
            if name in standings.boards and len(board := standings.leaderboard(name))
        ]
    private = table.filter(["entrant", "set", "reason", "output"])
    return {
        "rows": json.loads(to_json(disguise.table(table))),
        "private": json.loads(to_json(private)),
        "html": html,
    }
