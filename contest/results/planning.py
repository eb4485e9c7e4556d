"""Decides which entrant runs on which set, and says why stored results no longer count."""

import json
import logging
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

from contest.execution.job import Task
from contest.field import Entrant
from contest.results.conditions import Conditions, declaration_hash
from contest.results.referee import Heat, Leg, Referee
from contest.results.store import Board, Run, current_run, has_sat_out
from contest.sets.draw import Draw

log = logging.getLogger(__name__)


def plan_set(
    referee: Referee,
    draw: Draw,
    conditions: Conditions,
    entrants: Sequence[Entrant],
    *,
    repeat: int,
    fresh: bool,
) -> list[list[Leg]]:
    """The legs of each repeat. Legs that are already stored turn out empty when they are run."""
    ledger, config = referee.ledger, draw.formula_set.config
    declared = declaration_hash(config, referee.workshop.config)
    with ledger.store.transaction():
        board = ledger.open_board(draw, conditions, declared)
        run_ids = _find_or_start_runs(referee, draw, board, entrants, fresh)
    referee.expected[board.draw_id] = ledger.expected_answers(board)
    units = _units_of_work(draw, by_group=conditions.split == "group")
    return [
        [
            Leg(heat, tasks)
            for entrant, run_id in run_ids
            for heat in [Heat(referee, draw, board, entrant, run_id, number)]
            for tasks in units
        ]
        for number in range(repeat)
    ]


def _find_or_start_runs(
    referee: Referee, draw: Draw, board: Board, entrants: Sequence[Entrant], fresh: bool
) -> list[tuple[Entrant, int]]:
    ledger, compiler = referee.ledger, referee.workshop.config
    history = ledger.store.runs(board.set_name)
    build_limits = json.dumps([compiler.cpu, compiler.readable])
    run_ids, outdated, sitting_out = [], defaultdict(list), []
    for entrant in entrants:
        runs = history.get(entrant.name, [])
        if draw.formula_set.config.complete_solvers_only and has_sat_out(runs, entrant):
            sitting_out.append(entrant.name)
            continue
        run = current_run(runs, board, entrant)
        if runs and not run:
            outdated[_changes(runs[0], board, entrant)].append(entrant.name)
        elif run and ledger.failed_under_other_limits(run.id, build_limits):
            outdated["the limits on compiling"].append(entrant.name)
            run = None
        run_id = run.id if run and not fresh else ledger.start_run(board, entrant, build_limits)
        run_ids.append((entrant, run_id))
    for changes, names in outdated.items():
        listed = ", ".join(names[:8]) + f" and {len(names) - 8} more" * (len(names) > 8)
        message = "%s: %s changed; rerunning %s (the old results are kept)"
        log.info(message, board.set_name, changes, listed)
    if sitting_out:
        log.info("%s: incomplete solvers sit out: %s", board.set_name, ", ".join(sitting_out))
    return run_ids


def _changes(earlier: Run, board: Board, entrant: Entrant) -> str:
    changes = board.conditions.affecting(entrant).differences(
        Conditions.from_json(earlier.conditions)
    )
    changes += ["the formulas"] * (earlier.draw_id != board.draw_id)
    changes += ["the source"] * (earlier.source_hash != entrant.source_hash)
    return " and ".join(changes)


def _units_of_work(draw: Draw, by_group: bool) -> list[list[Task]]:
    tasks = []
    for position, entry in enumerate(draw.entries):
        path = f"{draw.formula_set.folder}/{entry.relative_path}"
        origin = draw.origins[entry.group, entry.name]
        tasks.append(Task(position, entry.sha256, entry.size, entry.variables, origin, path))
    units = groupby(tasks, lambda task: by_group and draw.group_numbers[task.position])
    return [list(unit) for _, unit in units]
