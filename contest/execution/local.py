"""Runs assignments on this machine, one per physical core."""

import logging
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing

from contest.execution.cancellation import Cancellation
from contest.execution.compiler import Workshop
from contest.execution.cores import own_core, physical_cores
from contest.execution.job import Assignment, perform
from contest.execution.machine import describe_host

log = logging.getLogger(__name__)


class LocalPool:
    def __init__(self, workshop: Workshop, jobs: int | None) -> None:
        workshop.sandbox.require_layers()
        self._host = describe_host(workshop.config)
        self._said_waiting = False
        self.kind = self._host.kind
        cores = len(physical_cores())
        if jobs and jobs > cores:
            log.info("running %d at a time, not %d: each entrant needs its own core", cores, jobs)
        self._jobs = min(jobs or cores, cores)

    def run(self, assignments: Sequence[Assignment]) -> None:
        cancellation = Cancellation()
        pool = ThreadPoolExecutor(self._jobs)
        try:
            futures = [pool.submit(self._carry_out, each, cancellation) for each in assignments]
            for future in as_completed(futures):
                future.result()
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
            log.info("another contest on this machine holds a core; waiting for a free one")
