"""Runs assignments on a Dask cluster. Import it only when a scheduler was asked for."""

import functools
import logging
import queue
import secrets
import time
from collections import Counter, deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import distributed
from distributed.comm.core import CommClosedError

from contest.base.errors import ContestError, InputError, RunnerError
from contest.building.setup import BuildSetup
from contest.pools import cluster_worker
from contest.pools.attempt import Attempt
from contest.pools.job import TICK_SECONDS, Assignment
from contest.sandbox.endings import Ending
from contest.sandbox.machine import Host

log = logging.getLogger(__name__)

CONNECT_SECONDS = 10
CENSUS_SECONDS = 2.0
LATE_MESSAGE_SECONDS = 5.0
MAX_RETRIES = 3

MIXED_KIND = ("various CPUs", "various compilers")


@dataclass
class _Flight:
    assignment: Assignment
    future: Any
    address: str | None = None  # of the worker that reports on it
    reported_all: bool = False
    done_at: float | None = None


def _connect(address: str) -> Any:
    dask: Any = distributed  # it has no type annotations
    try:
        # Checked first, because a client that fails on these hangs when it is collected.
        scheme = dask.comm.parse_address(address)[0]
        dask.comm.get_address_host_port(address)
        if scheme == "tls" and not dask.Security().get_connection_args("client")["ssl_context"]:
            raise ValueError("Dask has no TLS settings here")
    except (ValueError, OSError) as error:
        hint = "give an address such as tcp://host:8786; docs/cluster.md shows the TLS settings"
        raise InputError(f"cannot use the scheduler '{address}': {error}", hint) from None
    try:
        return dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, RuntimeError) as error:
        raise RunnerError(f"cannot reach the scheduler at {address}: {error}") from None


class ClusterPool:
    """The store decides what is done: whatever it lacks when a job ends is submitted again."""

    def __init__(
        self, setup: BuildSetup, address: str, allow_mixed: bool, jobs: int | None
    ) -> None:
        self._address, self._allow_mixed, self._jobs = address, allow_mixed, jobs
        # Dask logs a lost connection with tracebacks; we say it in a sentence.
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
        self._topic = f"contest-{secrets.token_hex(8)}"
        self._messages: queue.SimpleQueue[dict[str, Any] | None] = queue.SimpleQueue()
        self._client = _connect(address)
        try:
            self.kind = self._agree_on_kind(setup)
            self._client.subscribe_topic(self._topic, lambda event: self._messages.put(event[1]))
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._client.close()

    def _agree_on_kind(self, setup: BuildSetup) -> tuple[str, str]:
        replies: dict[str, Any] = {}
        while not replies:
            if not self._client.nthreads():
                log.info("waiting for a worker to join %s", self._address)
                self._client.wait_for_workers(1)
            replies = self._client.run(
                cluster_worker.introduce, setup, cluster_worker.release(), on_error="return"
            )
            # A worker that died meanwhile is no reason to stop.
            replies = {key: each for key, each in replies.items() if not isinstance(each, OSError)}
        for address, reply in replies.items():
            if isinstance(reply, BaseException):
                raise _from_worker(address, reply)
        kinds: list[tuple[str, str]] = sorted({host.kind for host in replies.values()})
        if len(kinds) > 1 and not self._allow_mixed:
            listed = "\n".join(f"  {cpu}, {compiler}" for cpu, compiler in kinds)
            message = f"the workers differ, so their times cannot be added up:\n{listed}"
            raise InputError(message, cluster_worker.MIXED_HINT)
        self.max_stack: int = min(host.max_stack for host in replies.values())
        return MIXED_KIND if self._allow_mixed else kinds[0]

    def run(self, assignments: Sequence[Assignment], on_tick: Callable[[], None]) -> None:
        self._waiting = deque(assignments)
        self._flights: dict[str, _Flight] = {}
        self._errors: Counter[int] = Counter()
        capacity, counted_at = 0, -CENSUS_SECONDS
        try:
            while self._waiting or self._flights:
                if time.monotonic() - counted_at >= CENSUS_SECONDS:
                    capacity, counted_at = self._count_capacity(), time.monotonic()
                # Submitted only when a thread is free, so that each job has its current budget.
                while self._waiting and len(self._flights) < capacity:
                    self._submit(self._waiting.popleft())
                self._take_messages()
                self._settle_flights()
                on_tick()
        except CommClosedError:
            raise self._lost_scheduler() from None

    def _lost_scheduler(self) -> RunnerError:
        return RunnerError(f"lost the scheduler at {self._address}", "run again to continue")

    def _count_capacity(self) -> int:
        if self._client.status != "running":
            raise self._lost_scheduler()
        threads: int = max(1, sum(self._client.nthreads().values()))
        return min(threads, self._jobs or threads)

    def _submit(self, assignment: Assignment) -> None:
        if not (job := assignment.remaining_job()):
            return
        job = replace(job, tasks=tuple(task.portable() for task in job.tasks))
        key, kind = f"contest-{secrets.token_hex(8)}", None if self._allow_mixed else self.kind
        arguments = (job, self._topic, key, kind, cluster_worker.release())
        future = self._client.submit(functools.partial(cluster_worker.work, *arguments), key=key)
        future.add_done_callback(lambda _: self._messages.put(None))  # only to wake the loop
        self._flights[key] = _Flight(assignment, future)

    def _take_messages(self) -> None:
        try:
            messages = [self._messages.get(timeout=TICK_SECONDS)]
        except queue.Empty:
            return
        messages += [self._messages.get() for _ in range(self._messages.qsize())]
        for message in messages:
            if message and message["key"] in self._flights:
                self._take(message)

    def _take(self, message: dict[str, Any]) -> None:
        flight, host = self._flights[message["key"]], Host(**message["host"])
        if flight.address not in (None, message["address"]):
            # Dask has started the job over on another worker. Ask for just the rest instead.
            log.info("lost the worker at %s; its work goes on elsewhere", flight.address)
            self._land(message["key"])
            return
        flight.address, flight.reported_all = message["address"], message["last"]
        for fields in message["attempts"]:
            attempt = Attempt(**fields | {"ending": Ending(fields["ending"])})
            if not flight.assignment.record(attempt, host):
                self._land(message["key"])
                return

    def _settle_flights(self) -> None:
        for key, flight in list(self._flights.items()):
            if not flight.future.done():
                continue
            if flight.future.status == "cancelled":
                raise self._lost_scheduler()
            error = flight.future.exception() if flight.future.status == "error" else None
            if error and not isinstance(error, distributed.KilledWorker):
                self._forgive(flight, _from_worker(flight.address or "the cluster", error))
            flight.done_at = flight.done_at or time.monotonic()
            overdue = time.monotonic() - flight.done_at > LATE_MESSAGE_SECONDS
            if error or flight.reported_all or overdue:
                self._land(key)

    def _forgive(self, flight: _Flight, error: ContestError) -> None:
        """A worker that is being shut down may fail before it dies, so only repeats are fatal."""
        self._errors[id(flight.assignment)] += 1
        if isinstance(error, InputError) or self._errors[id(flight.assignment)] > MAX_RETRIES:
            raise error
        log.warning("%s; trying again", error)

    def _land(self, key: str) -> None:
        flight = self._flights.pop(key)
        flight.future.release()
        self._waiting.appendleft(flight.assignment)


def _from_worker(address: str, error: BaseException) -> ContestError:
    if isinstance(error, ContestError):
        return type(error)(f"on {address}: {error}", error.hint)
    hint = "every worker needs this release of contest, and a C compiler"
    return RunnerError(f"on {address}: {type(error).__name__}: {error}", hint)
