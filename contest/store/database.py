"""The SQLite file that holds every result. schema/ describes it."""

import json
from dataclasses import dataclass
from pathlib import Path

from contest.field.entrants import Entrant
from contest.store.conditions import Conditions
from contest.store.sqlite import Database

STORE_NAME = "results.sqlite"

# A formula's answer, in SQL: a checked model or proof beats the key.
EXPECTED = """CASE WHEN proved_by IS NOT NULL THEN 'sat' WHEN refuted_by IS NOT NULL THEN 'unsat'
    ELSE key_answer END"""

# Whether a result can count against its entrant. On a decoy, only these verdicts do.
COUNTS = "(results.position >= 0 OR verdict IN ('wrong', 'forbidden', 'compile-error'))"


@dataclass(frozen=True)
class Board:
    """How a set was last held."""

    set_name: str
    draw_id: int
    set_hash: str
    conditions: Conditions
    declaration_hash: str


@dataclass(frozen=True)
class Run:
    id: int
    draw_id: int
    source_hash: str
    conditions: str
    sat_out: bool
    inputs: str | None
    startup_seconds: float | None
    obstacle: str | None


class Store(Database):
    SCHEMA = Path(__file__).with_name("schema")

    def board(self, set_name: str) -> Board | None:
        rows = self.query(
            """SELECT draw_id, set_hash, conditions, declaration_hash
            FROM boards JOIN draws ON draws.id = draw_id WHERE boards.set_name = ?""",
            [set_name],
        )
        if not rows:
            return None
        draw_id, set_hash, conditions, declared = rows[0]
        return Board(set_name, draw_id, set_hash, Conditions.from_json(conditions), declared)

    def runs(self, set_name: str) -> dict[str, list[Run]]:
        """Each entrant's runs on any draw of the set, the newest first."""
        runs: dict[str, list[Run]] = {}
        for entrant, *fields in self.query(
            """SELECT entrant, runs.id, draw_id, source_hash, conditions, sat_out, inputs,
                startup_seconds, obstacle
            FROM runs JOIN draws ON draws.id = draw_id WHERE set_name = ? ORDER BY runs.id DESC""",
            [set_name],
        ):
            runs.setdefault(entrant, []).append(Run(*fields))
        return runs


def current_run(runs: list[Run], board: Board, entrant: Entrant) -> Run | None:
    """The run of this version of the entrant that belongs on the board."""
    wanted = (board.draw_id, entrant.source_hash, board.conditions.affecting(entrant).as_json)
    alike = (run for run in runs if (run.draw_id, run.source_hash, run.conditions) == wanted)
    return next((run for run in alike if has_same_inputs(run, entrant)), None)


def has_same_inputs(run: Run, entrant: Entrant) -> bool:
    return run.inputs is None or entrant.is_unchanged(json.loads(run.inputs))


def has_sat_out(runs: list[Run], entrant: Entrant) -> bool:
    return any(run.sat_out and run.source_hash == entrant.source_hash for run in runs)
