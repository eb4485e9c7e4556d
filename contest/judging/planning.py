"""Decides which entrant runs on which set, and says why stored results no longer count."""

import json
import logging
from collections import defaultdict
from collections.abc import Sequence

from contest.base.words import listed
from contest.field.entrants import Entrant, ProgramEntrant
from contest.judging.referee import Batch, Referee, RunSet
from contest.pools.job import Task
from contest.sets.draw import Draw
from contest.store.conditions import Conditions, declaration_hash
from contest.store.database import Board, Run, current_run, has_same_inputs, has_sat_out

log = logging.getLogger(__name__)


def plan_set(
    referee: Referee,
    draw: Draw,
    conditions: Conditions,
    entrants: Sequence[Entrant],
    *,
    repeat: int,
    fresh: bool,
) -> list[list[Batch]]:
    """The batches of each repeat. Those already stored turn out empty when they are run."""
    writer, config = referee.writer, draw.formula_set.config
    declared = declaration_hash(config, referee.setup.config)
    with writer.store.transaction():
        board = writer.open_board(draw, conditions, declared)
        run_ids = _find_or_start_runs(referee, draw, board, entrants, fresh)
    referee.expected[board.draw_id] = writer.expected_answers(board)
    units = _units_of_work(draw, by_group=conditions.split == "group")
    return [
        [
            Batch(run_set, tasks)
            for entrant, run_id in run_ids
            for run_set in [RunSet(referee, draw, board, entrant, run_id, number)]
            for tasks in units
        ]
        for number in range(repeat)
    ]


def _find_or_start_runs(
    referee: Referee, draw: Draw, board: Board, entrants: Sequence[Entrant], fresh: bool
) -> list[tuple[Entrant, int]]:
    writer = referee.writer
    history = writer.store.runs(board.set_name)
    run_ids, outdated = [], defaultdict(list)
    for entrant in entrants:
        runs = history.get(entrant.name, [])
        if draw.formula_set.config.complete_solvers_only and has_sat_out(runs, entrant):
            referee.sat_out.add((board.set_name, entrant.name))
            continue
        run = current_run(runs, board, entrant)
        build_limits, inputs = _build_limits(entrant, referee), json.dumps(entrant.inputs)
        if runs and not run:
            outdated[_changes(runs[0], board, entrant)].append(entrant.name)
        elif run and writer.failed_under_other_limits(run.id, build_limits, inputs):
            outdated["the limits on compiling"].append(entrant.name)
            run = None
        run_id = run.id if run and not fresh else writer.start_run(board, entrant, build_limits)
        writer.update_run(run_id, inputs=inputs, obstacle=None)
        run_ids.append((entrant, run_id))
    for changes, names in outdated.items():
        message = "%s: %s changed; rerunning %s (the old results are kept)"
        log.info(message, board.set_name, changes, listed(names))
    return run_ids


def _build_limits(entrant: Entrant, referee: Referee) -> str:
    if isinstance(entrant, ProgramEntrant):
        return entrant.config.model_dump_json(include={"build_cpu", "build_memory", "readable"})
    return json.dumps([referee.setup.config.cpu, referee.setup.config.readable])


def _changes(earlier: Run, board: Board, entrant: Entrant) -> str:
    changes = board.conditions.affecting(entrant).differences(
        Conditions.from_json(earlier.conditions)
    )
    changes += ["the formulas"] * (earlier.draw_id != board.draw_id)
    changes += ["the source"] * (earlier.source_hash != entrant.source_hash)
    if not changes and not has_same_inputs(earlier, entrant):
        before, now = json.loads(earlier.inputs or "{}"), entrant.inputs
        return listed((p for p in sorted(before | now) if before.get(p) != now.get(p)), most=3)
    return " and ".join(changes)


def _units_of_work(draw: Draw, by_group: bool) -> list[list[Task]]:
    units = defaultdict(list)
    for position in draw.running_order():
        entry = draw.by_position[position]
        task = Task(
            position=position,
            sha256=entry.sha256,
            size=entry.size,
            variables=entry.variables,
            source=draw.sources[entry.group, entry.name],
            path=f"{draw.formula_set.folder}/{entry.relative_path}",
        )
        units[entry.group if by_group else ""].append(task)
    return list(units.values())
