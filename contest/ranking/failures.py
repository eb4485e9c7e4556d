"""What went wrong in runs. `runs` maps the id of each to its entrant."""

from collections import defaultdict
from collections.abc import Mapping

import pandas as pd

from contest.judging.verdicts import Status, Verdict
from contest.ranking.sql import FORMULA_PATH, IS_SOLVED, JOINED, among
from contest.sandbox.endings import Ending, telling_line
from contest.store.database import COUNTS, Store

_REASON = """CASE WHEN results.position < 0 AND verdict = 'wrong' THEN reason || ' (a decoy)'
    ELSE reason END"""
_COLUMNS = ["entrant", "verdict", "reason", "formula_path", "output"]


def read_failures(
    store: Store, runs: Mapping[int, str], fatal: Mapping[Verdict, Status]
) -> pd.DataFrame:
    """A row for each result that ends an entrant's contest, with the status that it leads to."""
    verdicts = ", ".join(f"'{verdict}'" for verdict in fatal)
    failed = f"{among(runs)} AND verdict != 'correct' AND {COUNTS}"
    rows = _rows(store, f"{failed} AND verdict IN ({verdicts})")
    table = pd.DataFrame(rows, columns=_COLUMNS, dtype=object)
    return table.assign(status=[fatal[verdict].value for verdict in table.verdict])


def read_unsolved(store: Store, runs: Mapping[int, str]) -> tuple[dict[str, str], pd.DataFrame]:
    """Counts by verdict, and the first failure. Any other cause says more than a timeout."""
    counts = defaultdict(list)
    firsts: dict[int, str] = {}
    for run_id, verdict, count, first in store.query(
        f"""SELECT run_id, verdict, count(DISTINCT position), min(position) FROM results
        WHERE {among(runs)} AND verdict != 'correct' AND NOT {IS_SOLVED} AND position >= 0
        GROUP BY run_id, verdict ORDER BY verdict = 'timeout', 4"""
    ):
        counts[runs[run_id]].append(f"{count} {verdict}")
        firsts.setdefault(
            run_id, f"run_id = {run_id} AND results.position = {first} AND verdict = '{verdict}'"
        )
    rows = [_rows(store, f"verdict != 'correct' AND {first}")[0] for first in firsts.values()]
    table = pd.DataFrame(rows, columns=_COLUMNS, dtype=object).set_index("entrant")
    return {entrant: ", ".join(parts) for entrant, parts in counts.items()}, table


def _rows(store: Store, condition: str) -> list[tuple[str | None, ...]]:
    rows = store.query(
        f"""SELECT entrant, verdict, {_REASON}, {FORMULA_PATH}, ending, output FROM {JOINED}
        WHERE {condition} ORDER BY repeat, results.position"""
    )
    return [
        (*story, None, None)
        if ending == Ending.NOT_COMPILED
        else (*story, path, _telling(ending, output))
        for *story, path, ending, output in rows
    ]


def _telling(ending: str, output: str) -> str | None:
    """What a program printed says little about a limit or a wrong answer."""
    return telling_line(output) or None if ending in (Ending.CRASHED, Ending.GAVE_UP) else None
