"""Finds answers with python-sat, on all cores. No entrant ever has a say in them."""

import json
import os
import queue
import signal
import subprocess
import sys
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from pathlib import Path

import numpy as np

from contest.base.errors import RunnerError
from contest.formula.formula import false_clause
from contest.sets.manifest import Entry, Key, decode_model, encode_model

# Unrelated programs, so that they are unlikely to share a mistake.
FIRST_SOLVER, SECOND_SOLVER = "cadical195", "minisat22"


class _OutOfTime(Exception):
    pass


class _Oracle:
    """A solver process, started again whenever a time limit ends it."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False

    def solve(self, solver: str, seconds: float, path: Path) -> list[int] | None:
        if self._process is None:
            script = Path(__file__).with_name("oracle.py")
            self._process = subprocess.Popen(
                [sys.executable, "-P", script, str(os.getpid())],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
        process = self._process
        assert process.stdin and process.stdout
        if self._closed:
            process.kill()
        with suppress(BrokenPipeError):
            request = json.dumps([solver, seconds, str(path)]) + "\n"
            os.write(process.stdin.fileno(), request.encode())
        reply = process.stdout.readline()
        if reply.startswith((b"[", b"null")) and reply.endswith(b"\n"):
            literals: list[int] | None = json.loads(reply)
            return literals
        complaint = (reply + process.communicate()[0]).decode(errors="replace").strip()
        self._process = None
        if process.returncode == -signal.SIGPROF:
            raise _OutOfTime
        cause = complaint.rpartition("\n")[2] or f"status {process.returncode}"
        raise RunnerError(f"python-sat's {solver} failed on {path}: {cause}")

    def interrupt(self) -> None:
        self._closed = True
        if process := self._process:
            process.kill()

    def reap(self) -> None:
        if self._process:
            self._process.communicate()


def needs_solving(key: Key, seconds: float, confirm: bool) -> bool:
    if key.answer is None:
        return key.tried_seconds < seconds
    return confirm and seconds > 0 and key.answer == "unsat" and len(key.solvers) < 2


def _first_opinion(oracle: _Oracle, entry: Entry, path: Path, seconds: float) -> Key:
    try:
        literals = oracle.solve(FIRST_SOLVER, seconds, path)
    except _OutOfTime:
        return Key(tried_seconds=seconds)
    if literals is None:
        return Key(answer="unsat", solvers=(FIRST_SOLVER,))
    model = np.zeros(entry.variables + 1, np.int8)
    model[[literal for literal in literals if 0 < literal <= entry.variables]] = 1
    bits = encode_model(model)
    if clause := false_clause(path.read_bytes(), decode_model(bits)):
        raise RunnerError(f"{FIRST_SOLVER}'s model of {path} makes {clause} false")
    return Key(answer="sat", model=bits, solvers=(FIRST_SOLVER,))


def _solve(oracle: _Oracle, entry: Entry, path: Path, seconds: float, confirm: bool) -> Key:
    key = entry.key if entry.key.answer else _first_opinion(oracle, entry, path, seconds)
    if key.answer is None or not needs_solving(key, seconds, confirm):
        return key
    try:
        if oracle.solve(SECOND_SOLVER, seconds, path) is not None:
            raise RunnerError(f"{FIRST_SOLVER} and {SECOND_SOLVER} disagree on {path}")
    except _OutOfTime:
        return key
    return Key(answer="unsat", solvers=(*key.solvers, SECOND_SOLVER))


def solve_all(
    entries: list[Entry], folder: Path, seconds: float, confirm: bool, jobs: int | None
) -> Generator[tuple[Entry, Key], None, None]:
    """Yields keys as they are found. Closing the iterator ends every solver at once."""
    oracles = [_Oracle() for _ in range(jobs or len(os.sched_getaffinity(0)))]
    idle: queue.SimpleQueue[_Oracle] = queue.SimpleQueue()
    for oracle in oracles:
        idle.put(oracle)

    def solve(entry: Entry) -> tuple[Entry, Key]:
        oracle = idle.get()
        try:
            return entry, _solve(oracle, entry, folder / entry.relative_path, seconds, confirm)
        finally:
            idle.put(oracle)

    pool = ThreadPoolExecutor(len(oracles))
    try:
        for future in as_completed([pool.submit(solve, entry) for entry in entries]):
            yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for oracle in oracles:
            oracle.interrupt()
        pool.shutdown()
        for oracle in oracles:
            oracle.reap()
