"""Runs a program that may start others, under the harness's keeper."""

import os
import select
import subprocess
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

from contest.base.cancellation import Cancellation
from contest.base.errors import RunnerError
from contest.sandbox.confinement import Sandbox
from contest.sandbox.endings import Ending, head_and_tail
from contest.sandbox.keeper import Caps, Keeper, Program
from contest.sandbox.usage import fills, proportional_bytes, usage_below

POLL_SECONDS = 0.025
SUSPENSION_SECONDS = 1.0
KEPT_BYTES = 4096


@dataclass(frozen=True)
class Finished:
    status: int  # the exit code, or the negated signal
    broken_limit: Ending | None  # FORBIDDEN for too many tasks
    cpu_seconds: float
    wall_seconds: float  # less what the machine kept it waiting
    output: str  # the start and end of both streams


class Unstartable(RunnerError):
    """The kernel would not execute the program."""

    def __init__(self, program: str | Path, number: int) -> None:
        super().__init__(f"cannot start {program}: {os.strerror(number)}")
        self.number = number


class _Transcript:
    def __init__(self) -> None:
        self.head, self.tail, self.total = b"", b"", 0

    def add(self, chunk: bytes) -> None:
        self.head += chunk[: KEPT_BYTES - len(self.head)]
        self.tail = (self.tail + chunk)[-KEPT_BYTES:]
        self.total += len(chunk)


class _Report:
    """The last line of each kind that harness/keeper.c has written."""

    def __init__(self, fd: int) -> None:
        os.set_blocking(fd, False)
        self._fd, self._partial = fd, b""
        self.lines: dict[str, str] = {}

    def numbers(self, kind: str) -> list[int]:
        with suppress(BlockingIOError):
            while chunk := os.read(self._fd, 65536):
                *lines, self._partial = (self._partial + chunk).split(b"\n")
                words = (line.decode(errors="replace").partition(" ") for line in lines)
                self.lines |= {first: rest for first, _, rest in words}
        return [int(word) for word in self.lines.get(kind, "").split()]


Listener = Callable[[bytes], None]


def run_tree(
    program: Program,
    caps: Caps,
    sandbox: Sandbox,
    cancellation: Cancellation,
    on_stdout: Listener | None = None,
    on_stderr: Listener | None = None,
    keeper: Keeper | None = None,
) -> Finished:
    """Whoever passes a `keeper`, for many runs, closes it."""
    own = keeper or Keeper()
    try:
        finished = _run(own, program, caps, sandbox, cancellation, [on_stdout, on_stderr])
    except BaseException:
        own.close()
        raise
    own.earlier_cpu_seconds += finished.cpu_seconds
    if not keeper or finished.broken_limit or finished.status < 0:
        own.close()
    return finished


def _run(
    keeper: Keeper,
    program: Program,
    caps: Caps,
    sandbox: Sandbox,
    cancellation: Cancellation,
    listeners: list[Listener | None],
) -> Finished:
    transcript = _Transcript()
    with ExitStack() as ours:
        with ExitStack() as theirs:
            files = [os.open(program.standard_input or os.devnull, os.O_RDONLY)]
            theirs.callback(os.close, files[0])
            pipes = []
            for _ in ("stdout", "stderr", "report"):
                reading, writing = os.pipe()
                ours.callback(os.close, reading)
                theirs.callback(os.close, writing)
                pipes.append(reading)
                files.append(writing)
            process = keeper.start_run(program, caps, sandbox, files)
        report = _Report(pipes.pop())
        traced = program.tight and sandbox.confined
        watch = _Watch(process, keeper.earlier_cpu_seconds, program, caps, report, traced)
        try:
            watch.until_the_end(dict(zip(pipes, listeners, strict=True)), transcript, cancellation)
        except BaseException:
            keeper.close()  # while it can still write its report
            raise
        ended = report.numbers("ended")
    cancellation.check()
    if "unstartable" in report.lines:
        raise Unstartable(program.command[0], int(report.lines["unstartable"]))
    if "cannot" in report.lines or not ended:
        keeper.close()
        cause = report.lines.get("cannot", f"go on: its keeper ended with {process.returncode}")
        raise RunnerError(f"{Path(program.command[0]).name}: cannot {cause}")
    status, microseconds, resident_kib, too_many_tasks = ended
    cpu_seconds = max(0, microseconds) / 1e6
    broken = {
        Ending.FORBIDDEN: too_many_tasks,
        Ending.MEMORY_LIMIT: resident_kib * 1024 > caps.resident_bytes,
        Ending.CPU_LIMIT: cpu_seconds > caps.cpu_seconds,
        Ending.DISK_LIMIT: caps.scratch_bytes and fills(program.scratch, caps.scratch_bytes, []),
    }
    return Finished(
        status=os.waitstatus_to_exitcode(status),
        broken_limit=watch.broken or next((limit for limit in broken if broken[limit]), None),
        cpu_seconds=cpu_seconds,
        wall_seconds=max(watch.wall_seconds, cpu_seconds),  # its looks miss the last moments
        output=head_and_tail(transcript.head, transcript.tail, transcript.total),
    )


class _Watch:
    """Reads output until the tree is gone, and ends the tree at a limit."""

    def __init__(
        self,
        keeper: subprocess.Popen[bytes],
        earlier_cpu_seconds: float,
        program: Program,
        caps: Caps,
        report: _Report,
        traced: bool,
    ) -> None:
        self._keeper, self._program, self._caps = keeper, program, caps
        self._report, self._traced, self._earlier = report, traced, earlier_cpu_seconds
        self.broken: Ending | None = None
        self.wall_seconds = self._cpu_seconds = 0.0
        self._wanted_to_run = True

    def until_the_end(
        self,
        listeners: dict[int, Listener | None],
        transcript: _Transcript,
        cancellation: Cancellation,
    ) -> None:
        streams, looked_at = select.poll(), time.monotonic()
        for fd in listeners:
            streams.register(fd, select.POLLIN)
        while listeners:
            cancellation.check()
            for fd, _ in streams.poll(1000 * POLL_SECONDS):
                transcript.add(chunk := os.read(fd, 65536))
                if listener := listeners[fd]:
                    listener(chunk)
                if not chunk:
                    streams.unregister(fd)
                    del listeners[fd]
            gap = time.monotonic() - looked_at
            if gap >= POLL_SECONDS:
                looked_at += gap
                spent, hidden_bytes = self._report.numbers("spent") or (0, 0)
                self.broken = self.broken or self._look(gap, spent / 1e6, hidden_bytes)
                if self.broken:
                    self._keeper.terminate()
        self.wall_seconds += min(time.monotonic() - looked_at, SUSPENSION_SECONDS)

    def _look(self, gap: float, traced_seconds: float, hidden_bytes: int) -> Ending | None:
        caps, usage = self._caps, usage_below(self._keeper.pid)
        ended = traced_seconds if self._traced else max(0, usage.reaped_cpu_seconds - self._earlier)
        cpu = usage.own_cpu_seconds + ended
        excused = gap > SUSPENSION_SECONDS or (usage.wants_to_run and self._wanted_to_run)
        self.wall_seconds += min(gap, max(0, cpu - self._cpu_seconds)) if excused else gap
        self._cpu_seconds, self._wanted_to_run = cpu, usage.wants_to_run
        if cpu > caps.cpu_seconds:
            return Ending.CPU_LIMIT
        room = caps.resident_bytes - hidden_bytes
        if usage.resident_bytes > room and proportional_bytes(usage) > room:
            return Ending.MEMORY_LIMIT
        if self._traced and len(usage.processes) > caps.tasks:
            return Ending.FORBIDDEN
        if caps.scratch_bytes and fills(self._program.scratch, caps.scratch_bytes, usage.processes):
            return Ending.DISK_LIMIT
        return Ending.WALL_LIMIT if self.wall_seconds > caps.wall_seconds else None
