"""What runs on a Dask worker. It gets sources and formulas, and never an answer."""

import queue
import threading
from contextlib import suppress
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

from distributed import Status, get_worker

from contest.base import native
from contest.base.cancellation import Cancellation, Cancelled
from contest.base.errors import InputError
from contest.building.setup import BuildSetup
from contest.pools.attempt import Attempt
from contest.pools.job import TICK_SECONDS, Job
from contest.pools.perform import perform
from contest.sandbox.cores import own_core
from contest.sandbox.machine import Host, describe_host

MIXED_HINT = "use workers of one kind, or pass --allow-mixed; each result records its host"


def release() -> str:
    return f"{version('paderborn-contest')} (harness {native.sources_hash()[:8]})"


def introduce(setup: BuildSetup, coordinator_release: str) -> Host:
    """Refuses unless this worker can hold entrants just as the coordinator would."""
    host = describe_host(setup.config)
    if release() != coordinator_release:
        raise InputError(
            f"{host.name} has contest {release()}, and the coordinator {coordinator_release}",
            "install the same release everywhere",
        )
    setup.sandbox.require_layers()
    return host


def work(job: Job, topic: str, key: str, kind: tuple[str, str] | None, expected: str) -> None:
    """Performs `job`, and sends its attempts to the coordinator as events on `topic`."""
    host = introduce(job.setup, expected)
    if kind and host.kind != tuple(kind):
        found, wanted = ", ".join(host.kind), ", ".join(kind)
        raise InputError(f"a worker on {host.name} has {found}; the others, {wanted}", MIXED_HINT)
    if host.max_stack < job.budget.limits.stack:
        message = f"a worker on {host.name} allows a smaller stack than the others"
        raise InputError(message, "raise its `ulimit -Hs`, or lower limits.stack")
    reporter = _Reporter(get_worker(), topic, key, host)
    reporter.start()
    try:
        cancellation = reporter.cancellation
        with suppress(Cancelled), own_core(cancellation):
            for attempt in perform(job, cancellation):
                reporter.attempts.put(attempt)
    finally:
        reporter.finished.set()
        reporter.join()


class _Reporter(threading.Thread):
    """Sends what has been done, and stops the job once nobody wants it."""

    def __init__(self, worker: Any, topic: str, key: str, host: Host) -> None:
        super().__init__(daemon=True)
        self._worker, self._topic, self._key, self._host = worker, topic, key, host
        self.attempts: queue.SimpleQueue[Attempt] = queue.SimpleQueue()
        self.cancellation = Cancellation()
        self.finished = threading.Event()

    def run(self) -> None:
        while not self.finished.wait(TICK_SECONDS):
            self._send(last=False)
            if self._unwanted():
                self.cancellation.request()
        self._send(last=True)

    def _unwanted(self) -> bool:
        # Dask cannot stop a running task. It marks it, also when the coordinator has died.
        task = self._worker.state.tasks.get(self._key)
        closing_down = self._worker.status in (Status.closing, Status.closed)
        return closing_down or task is None or task.state == "cancelled"

    def _send(self, last: bool) -> None:
        batch = [self.attempts.get() for _ in range(self.attempts.qsize())]
        if not batch and not last:
            return
        message = {
            "key": self._key,
            "address": self._worker.address,
            "host": asdict(self._host),
            "attempts": [asdict(attempt) | {"ending": attempt.ending.value} for attempt in batch],
            "last": last,
        }
        self._worker.log_event(self._topic, message)
