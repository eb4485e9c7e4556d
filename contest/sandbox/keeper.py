"""Starts harness/keeper.c for a program, and has it run that program again while it can."""

import os
import socket
import subprocess
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from contest.base import native
from contest.sandbox.confinement import CONFINEMENT_SOURCES, Sandbox

MAX_TASKS = 256  # processes and threads at one time, in the tight box
# Its rules name files as they were at its start. Only a quick program gains from an old one.
REUSE_SECONDS = 0.5

_INHERITED = ("PATH", "LD_LIBRARY_PATH")


@dataclass(frozen=True)
class Caps:
    """A limit of 0 is none."""

    cpu_seconds: float
    wall_seconds: float
    resident_bytes: int  # of the whole tree
    file_bytes: int
    address_space_bytes: int = 0  # of each process
    stack_bytes: int = 0
    scratch_bytes: int = 0
    tasks: int = MAX_TASKS


@dataclass(frozen=True)
class Program:
    command: Sequence[str | Path]
    scratch: Path  # the only place where it can write
    readable: Sequence[Path]
    environment: Mapping[str, str] = field(default_factory=dict)
    working_folder: Path | None = None  # if it is not `scratch` itself
    standard_input: Path | None = None
    listable: Sequence[Path] = (Path("/"),)
    tight: bool = False  # for a stranger's program; see harness/seccomp_tree.c


class Keeper:
    """Starting one for each formula would cost more than a quick program does."""

    def __init__(self) -> None:
        self._running: tuple[subprocess.Popen[bytes], socket.socket] | None = None
        self._purpose: object = None
        self._started_at = 0.0
        self.earlier_cpu_seconds = 0.0  # of the runs that this process has behind it

    def start_run(
        self, program: Program, caps: Caps, sandbox: Sandbox, files: list[int]
    ) -> subprocess.Popen[bytes]:
        """`files` are the program's three streams, and one for the keeper's report."""
        settings = {
            "parent": os.getpid(),
            "box": sandbox.confined * (1 + program.tight),
            "address_space_bytes": caps.address_space_bytes,
            "file_bytes": caps.file_bytes,
            "stack_bytes": caps.stack_bytes,
            "tasks": caps.tasks,
        }
        # It has the core of the thread that started it, and ends with that thread.
        place = threading.get_native_id(), program.scratch.stat().st_ino
        purpose = program, settings, caps.resident_bytes, place
        if purpose != self._purpose or time.monotonic() - self._started_at > REUSE_SECONDS:
            self.close()
        if not self._running:
            self._running = _start(program, settings)
            self._purpose, self._started_at = purpose, time.monotonic()
        process, requests = self._running
        with suppress(ConnectionError):  # its missing report will tell
            socket.send_fds(requests, [b"r"], files)
        return process

    def close(self) -> None:
        """Ends the program too, if that is running."""
        if self._running:
            process, requests = self._running
            self._running, self.earlier_cpu_seconds = None, 0.0
            requests.shutdown(socket.SHUT_RDWR)  # a fork of this process may hold it open
            requests.close()
            process.terminate()
            process.wait()


def _start(
    program: Program, settings: Mapping[str, int]
) -> tuple[subprocess.Popen[bytes], socket.socket]:
    bound_at_once = ["-Wl,-z,now"]  # or each child would look up the same functions again
    keeper = native.build("keeper", ["keeper.c", "tracer.c", *CONFINEMENT_SOURCES], bound_at_once)
    rules = [f"w:{program.scratch}", "w:/dev/null", *(f"l:{path}" for path in program.listable)]
    rules += [f"r:{path}" for path in program.readable]
    scratch = str(program.scratch)
    inherited = {name: os.environ[name] for name in _INHERITED if name in os.environ}
    ours, theirs = socket.socketpair()
    with theirs:
        process = subprocess.Popen(
            [keeper, *(f"{k}={v}" for k, v in settings.items()), *rules, "--", *program.command],
            stdin=theirs.fileno(),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            cwd=program.working_folder or scratch,
            env={**inherited, "HOME": scratch, "TMPDIR": scratch, **program.environment},
            start_new_session=True,
        )
    return process, ours
