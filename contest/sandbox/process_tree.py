"""Runs a program that may start others, under the harness's keeper."""

import os
import selectors
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from contest.base import native
from contest.base.cancellation import Cancellation
from contest.base.errors import RunnerError
from contest.sandbox.confinement import CONFINEMENT_SOURCES, Sandbox
from contest.sandbox.endings import Ending, head_and_tail

POLL_SECONDS = 0.05
SUSPENSION_SECONDS = 1.0
KEPT_BYTES = 4096


@dataclass(frozen=True)
class Caps:
    cpu_seconds: float
    wall_seconds: float
    resident_bytes: int  # of the whole tree
    file_bytes: int
    address_space_bytes: int = 0  # of each process; 0 is no limit


@dataclass(frozen=True)
class Program:
    command: Sequence[str | Path]
    scratch: Path  # its working folder, and the only place where it can write
    readable: Sequence[Path]
    environment: Mapping[str, str]


@dataclass(frozen=True)
class Finished:
    status: int  # the exit code, or the negated signal
    broken_limit: Ending | None
    cpu_seconds: float
    wall_seconds: float
    output: str  # the start and end of both streams


class _Transcript:
    def __init__(self) -> None:
        self.head, self.tail, self.total = b"", b"", 0

    def add(self, chunk: bytes) -> None:
        self.head += chunk[: KEPT_BYTES - len(self.head)]
        self.tail = (self.tail + chunk)[-KEPT_BYTES:]
        self.total += len(chunk)


Listener = Callable[[bytes], None]


def run_tree(
    program: Program,
    caps: Caps,
    sandbox: Sandbox,
    cancellation: Cancellation,
    on_stdout: Listener | None = None,
    on_stderr: Listener | None = None,
) -> Finished:
    transcript = _Transcript()
    report_fd, keeper_end = os.pipe()
    with os.fdopen(report_fd, "rb") as report:
        try:
            keeper = _start_keeper(program, caps, sandbox, keeper_end)
        finally:
            os.close(keeper_end)
        with keeper:
            try:
                listeners = {keeper.stdout: on_stdout, keeper.stderr: on_stderr}
                broken, wall_seconds = _watch(keeper, caps, cancellation, listeners, transcript)
            finally:
                keeper.terminate()
        words = report.read().decode(errors="replace").strip()
    cancellation.check()
    if not words[:1].isdigit():
        cause = words.partition("\n")[0] or f"its keeper ended with status {keeper.returncode}"
        raise RunnerError(f"{Path(program.command[0]).name}: {cause}")
    status, microseconds, resident_kib = map(int, words.split())
    if resident_kib * 1024 > caps.resident_bytes:
        broken = broken or Ending.MEMORY_LIMIT
    if microseconds / 1e6 > caps.cpu_seconds:
        broken = broken or Ending.CPU_LIMIT
    output = head_and_tail(transcript.head, transcript.tail, transcript.total)
    code = os.waitstatus_to_exitcode(status)
    return Finished(code, broken, microseconds / 1e6, wall_seconds, output)


def _start_keeper(
    program: Program, caps: Caps, sandbox: Sandbox, report_fd: int
) -> subprocess.Popen[bytes]:
    keeper = native.build("keeper", ["keeper.c", *CONFINEMENT_SOURCES], [])
    settings = [os.getpid(), report_fd, caps.address_space_bytes, caps.file_bytes, sandbox.mode]
    rules = ["l:/", f"w:{program.scratch}", "w:/dev/null", *(f"r:{p}" for p in program.readable)]
    scratch = str(program.scratch)
    inherited = {
        name: os.environ[name] for name in ("PATH", "LD_LIBRARY_PATH") if name in os.environ
    }
    return subprocess.Popen(
        [keeper, *map(str, settings), *rules, "--", *program.command],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        cwd=scratch,
        env={**inherited, "HOME": scratch, "TMPDIR": scratch, **program.environment},
        pass_fds=[report_fd],
        start_new_session=True,
    )


def _watch(
    keeper: subprocess.Popen[bytes],
    caps: Caps,
    cancellation: Cancellation,
    listeners: Mapping[Any, Listener | None],
    transcript: _Transcript,
) -> tuple[Ending | None, float]:
    """Reads output until the tree is gone, and ends the tree at a limit."""
    broken, wall_seconds, checked_at = None, 0.0, time.monotonic()
    with selectors.DefaultSelector() as selector:
        for stream, listener in listeners.items():
            selector.register(stream, selectors.EVENT_READ, listener)
        while selector.get_map():
            cancellation.check()
            for key, _ in selector.select(POLL_SECONDS):
                chunk = os.read(key.fd, 65536)
                transcript.add(chunk)
                if key.data:
                    key.data(chunk)
                if not chunk:
                    selector.unregister(key.fd)
            elapsed = time.monotonic() - checked_at
            if elapsed >= POLL_SECONDS and not broken:
                checked_at += elapsed
                wall_seconds += min(elapsed, SUSPENSION_SECONDS)
                if broken := _broken_limit(keeper.pid, caps, wall_seconds):
                    keeper.terminate()
    return broken, wall_seconds + time.monotonic() - checked_at


def _broken_limit(keeper_pid: int, caps: Caps, wall_seconds: float) -> Ending | None:
    cpu_seconds, resident_bytes = 0.0, 0
    with suppress(psutil.Error):
        keeper = psutil.Process(keeper_pid)
        times = keeper.cpu_times()
        cpu_seconds = times.children_user + times.children_system
        for process in keeper.children(recursive=True):
            with suppress(psutil.Error):
                cpu_seconds += sum(process.cpu_times()[:4])  # its own, and its reaped children's
                resident_bytes += process.memory_info().rss
    if cpu_seconds > caps.cpu_seconds:
        return Ending.CPU_LIMIT
    if resident_bytes > caps.resident_bytes:
        return Ending.MEMORY_LIMIT
    return Ending.WALL_LIMIT if wall_seconds > caps.wall_seconds else None
