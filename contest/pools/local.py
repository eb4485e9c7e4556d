"""Runs assignments on this machine, one per physical core."""

import logging
import queue
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, suppress

from contest.base.cancellation import Cancellation
from contest.building.setup import BuildSetup
from contest.pools.job import TICK_SECONDS, Assignment
from contest.pools.perform import perform
from contest.sandbox.cores import own_core, usable_cores
from contest.sandbox.machine import describe_host

log = logging.getLogger(__name__)


class LocalPool:
    def __init__(self, setup: BuildSetup, jobs: int | None) -> None:
        setup.sandbox.require_layers()
        self._host = describe_host(setup.config)
        self._said_waiting = False
        self.kind, self.max_stack = self._host.kind, self._host.max_stack
        cores = usable_cores()
        if jobs and jobs > cores:
            log.info("running %d at a time, not %d: each entrant needs its own core", cores, jobs)
        self._jobs = min(jobs or cores, cores)

    def run(self, assignments: Sequence[Assignment], on_tick: Callable[[], None]) -> None:
        cancellation = Cancellation()
        pool = ThreadPoolExecutor(self._jobs)
        try:
            ended: queue.SimpleQueue[Future[None]] = queue.SimpleQueue()
            for each in assignments:
                pool.submit(self._carry_out, each, cancellation).add_done_callback(ended.put)
            running = len(assignments)
            while running:
                with suppress(queue.Empty):
                    ended.get(timeout=TICK_SECONDS).result()
                    running -= 1
                on_tick()
        finally:
            cancellation.request()
            pool.shutdown(cancel_futures=True)

    def close(self) -> None:
        """Nothing outlives run()."""

    def _carry_out(self, assignment: Assignment, cancellation: Cancellation) -> None:
        with own_core(cancellation, self._say_waiting):
            if not (job := assignment.remaining_job()):
                return
            with closing(perform(job, cancellation)) as attempts:
                for attempt in attempts:
                    if not assignment.record(attempt, self._host):
                        return

    def _say_waiting(self) -> None:
        if not self._said_waiting:
            self._said_waiting = True
            log.info("another contest or a server holds a core; waiting for a free one")
