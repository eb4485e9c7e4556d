"""What an author is told of a submission, as JSON values, for the page and for `contest submit`."""

import json
from typing import Any

from contest.checking.outcome import Counterexample, Outcome
from contest.ranking.standings import Standings
from contest.views.check_report import counts_of, details_of, label_of, output_lines
from contest.views.export import to_json
from contest.views.paths import without_paths

MAX_COUNTEREXAMPLE_CHARACTERS = 2**20


def described_check(outcome: Outcome, file: str) -> dict[str, Any]:
    findings = [_described(found, file, label_of(found)) for found in outcome.findings]
    findings += [_described(found, file, "warning") for found in outcome.warnings]
    phases = [[phase.name, counts_of(phase)] for phase in outcome.phases]
    return {"passed": not outcome.findings, "phases": phases, "findings": findings}


def _described(found: Counterexample, file: str, label: str) -> dict[str, Any]:
    formulas = "".join(f"{call}\n" for call in found.calls)
    return {
        "label": label,
        "reason": without_paths(found.reason),
        "details": details_of(file, found),
        "output": [without_paths(line) for line in output_lines(found)],
        "formulas": formulas * (len(formulas) <= MAX_COUNTEREXAMPLE_CHARACTERS),
    }


def described_practice(standings: Standings, name: str, entrant: str) -> dict[str, Any]:
    board, groups = standings.leaderboard(name), standings.by_group(name)
    rows = json.loads(to_json(board[board.entrant == entrant]))
    if not rows:
        why = "it may give up, and this set ranks by total time"
        rows = [{"status": "sits out", "reason": why}]
    kept = ("status", "solved", "formulas", "score", "unsolved", "startup_seconds", "formula_path")
    own = groups[groups.entrant == entrant][["group", "solved", "formulas", "score"]]
    return {
        "set": name,
        **{key: rows[0].get(key) for key in kept},
        **{key: without_paths(rows[0].get(key) or "") for key in ("reason", "output")},
        "groups": json.loads(to_json(own)),
    }
