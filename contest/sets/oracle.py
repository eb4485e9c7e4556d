"""python-sat in a process of its own, which a limit may end."""

import json
import os
import re
import select
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from contest.base.cancellation import Cancellation
from contest.base.errors import RunnerError


class OutOfTime(Exception):
    pass


class OutOfMemory(Exception):
    pass


class Oracle:
    """It starts at first use, and again whenever a limit has ended it."""

    def __init__(self, memory: int, cancellation: Cancellation) -> None:
        self._memory, self._cancellation = memory, cancellation
        self._process: subprocess.Popen[bytes] | None = None

    def solve(self, solver: str, seconds: float, path: Path) -> str | None:
        """A model as a key holds it, or None if the formula is unsatisfiable."""
        if self._process is None:
            script = Path(__file__).with_name("oracle_process.py")
            self._process = subprocess.Popen(
                [sys.executable, "-P", script, str(os.getpid()), str(self._memory)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
        process = self._process
        assert process.stdin and process.stdout
        with suppress(BrokenPipeError):
            request = json.dumps([solver, seconds, str(path)]) + "\n"
            os.write(process.stdin.fileno(), request.encode())
        waiting = select.poll()
        waiting.register(process.stdout, select.POLLIN)
        waiting.register(self._cancellation, select.POLLIN)
        waiting.poll()
        self._cancellation.check()
        reply = process.stdout.readline()
        if reply.startswith((b'"', b"null")) and reply.endswith(b"\n"):
            bits: str | None = json.loads(reply)
            return bits
        complaint = (reply + process.communicate()[0]).decode(errors="replace").strip()
        self._process = None
        if process.returncode == -signal.SIGPROF:
            raise OutOfTime
        # C++ that cannot allocate aborts, or goes on with a null pointer.
        died = -process.returncode in (signal.SIGABRT, signal.SIGSEGV)
        if died or re.search("MemoryError|bad_alloc|cannot allocate|out of memory", complaint):
            raise OutOfMemory
        cause = complaint.rpartition("\n")[2] or f"status {process.returncode}"
        raise RunnerError(f"python-sat's {solver} failed on {path}: {cause}")

    def close(self) -> None:
        if self._process:
            self._process.kill()
            self._process.communicate()
