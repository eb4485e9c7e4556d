"""Holds a contest: sets are drawn, batches are planned, and a pool runs them."""

import functools
import logging
import shlex
from collections.abc import Sequence
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from contest.base.errors import InputError, as_one_error
from contest.base.files import locked
from contest.base.progress import Progress
from contest.base.words import listed
from contest.building.setup import BuildSetup
from contest.config.schema import Config
from contest.config.section import require_time_limit
from contest.field.entrants import CommandEntrant, Entrant
from contest.judging.planning import plan_set
from contest.judging.referee import Referee
from contest.judging.result_writer import ResultWriter
from contest.pools.local import LocalPool
from contest.sandbox.confinement import Sandbox
from contest.sandbox.machine import usable_stack
from contest.sets.draw import Draw, FormulaSet
from contest.sets.preparation import prepare
from contest.store.conditions import Conditions, Split
from contest.store.database import STORE_NAME, Store

if TYPE_CHECKING:
    from contest.pools.cluster import ClusterPool

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Options:
    """How to run. Each is a flag of `contest run`."""

    jobs: int | None = None
    time_limit: float | None = None
    fresh: bool = False
    repeat: int = 1
    split: Split = "set"
    unconfined: bool = False
    scheduler: str | None = None
    allow_mixed: bool = False

    def __post_init__(self) -> None:
        require_time_limit(self.time_limit)
        if self.repeat < 1 or (self.jobs is not None and self.jobs < 1):
            raise InputError("jobs and repeat should be at least 1")
        if self.split not in ("set", "group"):
            raise InputError(f"split should be 'set' or 'group', not '{self.split}'")
        if self.allow_mixed and not self.scheduler:
            raise InputError("--allow-mixed is about a cluster's workers, so it needs --scheduler")


def exclusive_use(folder: Path) -> AbstractContextManager[None]:
    """One writer at a time in a contest folder. Readers need no lock."""
    waiting = "another run is using this contest folder; waiting for it to end"
    return locked(folder / f"{STORE_NAME}.lock", functools.cache(lambda: log.info(waiting)))


def hold(
    folder: Path,
    config: Config,
    sets: Sequence[FormulaSet],
    entrants: Sequence[Entrant],
    options: Options,
    progress: Progress,
) -> InputError | None:
    """Runs whatever has no stored result. Returns an error about those that could not start."""
    if config.second_checker and any(each.config.require_proof for each in sets):
        try:
            CommandEntrant("second_checker", config.second_checker, folder).locate()
        except InputError as error:
            raise InputError(f"second_checker: {error}", error.hint) from None
    setup = BuildSetup(config.compiler, Sandbox(not options.unconfined, folder))
    with (
        exclusive_use(folder),
        closing(_open_pool(setup, options)) as pool,
        closing(Store(folder / STORE_NAME, create=True)) as store,
    ):
        local_jobs = None if options.scheduler else options.jobs
        draws = [prepare(each, progress, jobs=local_jobs) for each in sets]
        held = [(d, _conditions(d.formula_set, config, pool, options)) for d in draws]
        referee = Referee(ResultWriter(store), setup, progress)
        _run_once(pool, referee, held, entrants, options, options.fresh)
        while referee.overturned_a_key:  # which may have cleared an entrant that was stopped
            referee.overturned_a_key = False
            _run_once(pool, referee, held, entrants, options, fresh=False)
    if referee.sat_out:
        where, who = (listed(sorted(set(names))) for names in zip(*referee.sat_out, strict=True))
        log.info("incomplete solvers sit out %s: %s", where, who)
    return as_one_error([*referee.not_started.values()])


def _open_pool(setup: BuildSetup, options: Options) -> "LocalPool | ClusterPool":
    if not options.scheduler:
        return LocalPool(setup, options.jobs)
    try:
        from contest.pools.cluster import ClusterPool
    except ModuleNotFoundError:
        hint = "install contest with its extra, as in: pip install '.[cluster]'"
        raise InputError("--scheduler needs Dask, which is not installed", hint) from None
    return ClusterPool(setup, options.scheduler, options.allow_mixed, options.jobs)


def _run_once(
    pool: "LocalPool | ClusterPool",
    referee: Referee,
    held: list[tuple[Draw, Conditions]],
    entrants: Sequence[Entrant],
    options: Options,
    fresh: bool,
) -> None:
    plans = [
        plan_set(
            referee,
            draw,
            conditions,
            [entrant for entrant in entrants if draw.formula_set.config.admits(entrant.name)],
            repeat=options.repeat,
            fresh=fresh,
        )
        for draw, conditions in held
        if draw.entries
    ]
    # Repeats are the outer loop, so that a slow spell of the machine is spread over everybody.
    batches = [
        batch for number in range(options.repeat) for plan in plans for batch in plan[number]
    ]
    try:
        pool.run(batches, on_tick=referee.save)
    finally:
        referee.save()


def _conditions(
    formula_set: FormulaSet, whole: Config, pool: "LocalPool | ClusterPool", options: Options
) -> Conditions:
    config = formula_set.config
    limits = config.resolved_limits(formula_set.name, options.time_limit)
    proofs = config.limits.proof_rules(options.time_limit, shlex.join(whole.second_checker))
    return Conditions(
        cpu=pool.kind[0],
        compiler=pool.kind[1],
        flags=shlex.join([*whole.compiler.flags, *whole.compiler.libraries]),
        limits=replace(limits, stack=usable_stack(limits.stack, pool.max_stack)),
        scoring=config.scoring,
        require_model=config.require_model,
        confined=not options.unconfined,
        split=options.split,
        proofs=proofs if config.require_proof else None,
    )
