"""One supervised driver process. harness/driver.c explains its turns."""

import errno
import mmap
import os
import signal
import subprocess
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np

from contest.base import native
from contest.base.cancellation import Cancellation, Cancelled
from contest.base.errors import RunnerError
from contest.base.files import fingerprint, scratch_folder
from contest.building.setup import ALL_SANITIZERS, BuildSetup
from contest.config.sets import Limits
from contest.sandbox.confinement import CONFINEMENT_SOURCES
from contest.sandbox.endings import Ending, head_and_tail
from contest.sandbox.machine import find_compiler, max_stack, usable_stack
from contest.solvers.postmortem import explain_death
from contest.solvers.reply import GAVE_UP, Demands, Reply, TimeBudget, out_of_memory

START_UP_SECONDS = 60
PAGE_BYTES = 4096
LARGE_TEXT_BYTES = 2**20


def _sanitizer_settings(fresh_byte: int) -> dict[str, str]:
    """Source lines are looked up afterwards, since a confined process cannot start a symbolizer."""
    address = (
        "symbolize=0:detect_leaks=0:allocator_may_return_null=1:print_legend=0:handle_abort=1"
        f":handle_sigill=1:malloc_fill_byte={fresh_byte}:max_malloc_fill_size=67108864"
        ":quarantine_size_mb=64:detect_stack_use_after_return=1:fast_unwind_on_fatal=0"
        ":stack_trace_format='frame %m %o'"
    )
    return {"ASAN_OPTIONS": address, "UBSAN_OPTIONS": "symbolize=0"}


def driver_program(setup: BuildSetup) -> Path:
    sources = ["driver.c", "last_words.c", "leaks.c", "threads.c", *CONFINEMENT_SOURCES]
    # gcc's nested functions run on the stack, which dlopen() no longer allows from glibc 2.41.
    # pthread_exit() would load libgcc_s at a moment when the entrant may have blocked SIGSYS.
    flags = ["-pthread", "-Wl,-z,now,-z,execstack,--no-as-needed", "-lm", "-ldl", "-lgcc_s"]
    if not setup.sanitizers:
        return native.build("driver", sources, flags)
    compiler = find_compiler(setup.config)
    # The sanitizer can follow an exception only if C++'s library is there from the start.
    flags += [f"-fsanitize={ALL_SANITIZERS}", "-DSANITIZED=1", "-l:libstdc++.so.6"]
    name = f"sanitized-driver-{fingerprint(compiler.version)[:8]}"  # it must match the runtime
    return native.build(name, sources, flags, str(compiler.path))


class Session:
    """A confined process that is ready to load `library`."""

    def __init__(
        self,
        library: Path,
        setup: BuildSetup,
        limits: Limits,
        cancellation: Cancellation,
        demands: Demands,
    ) -> None:
        self._ffi, self._lib = native.library("supervisor")
        self._limits = replace(limits, stack=usable_stack(limits.stack, max_stack()))
        self._requests = 1  # the first is to start
        self._turn = self._ffi.new("struct turn *")
        self._text_offset = self._lib.EXCHANGE_MODEL_OFFSET + (demands.variables // 64 + 1) * 64
        self._resources = ExitStack()
        self._proof: Path | None = None
        try:
            self._start(library, setup, cancellation, demands)
        except BaseException:
            self.close()
            raise

    def _start(
        self, library: Path, setup: BuildSetup, cancellation: Cancellation, demands: Demands
    ) -> None:
        launch = [native.build("launch", ["launch.c"], []), os.getpid(), self._limits.stack]
        self._exchange_fd = exchange_fd = self._lib.supervisor_new_exchange()
        if exchange_fd < 0:
            raise RunnerError(f"cannot share memory with a driver: {os.strerror(self._ffi.errno)}")
        self._resources.callback(os.close, exchange_fd)
        # A spare page forgives a parser that reads a little past the end, as 1992's machines did.
        os.ftruncate(exchange_fd, self._text_offset + demands.text_bytes + PAGE_BYTES)
        self._memory = mmap.mmap(exchange_fd, 0)
        self._exchange = self._ffi.from_buffer("struct exchange *", self._memory)
        self._exchange.request = self._requests
        driver = [driver_program(setup), exchange_fd, self._limits.memory, setup.sandbox.mode]
        process = subprocess.Popen(
            [
                *map(str, launch + driver),
                library,
                *setup.sandbox.readable_by_entrant(),
                *setup.shared_libraries,
            ],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            cwd="/",
            env=_sanitizer_settings(setup.fresh_byte) if setup.sanitizers else {},
            pass_fds=[exchange_fd, *self._open_proof(demands.proof_bytes)],
            start_new_session=True,
        )
        self._resources.enter_context(process)
        self._resources.callback(process.kill)
        self._pid = process.pid
        assert process.stdout
        resident_limit = self._limits.memory * bool(setup.sanitizers)
        self._supervisor = self._lib.supervisor_open(
            process.pid, process.stdout.fileno(), cancellation.fileno(), resident_limit
        )
        if not self._supervisor:
            raise RunnerError(f"cannot supervise a process: {os.strerror(self._ffi.errno)}")
        self._resources.callback(self._lib.supervisor_close, self._supervisor)
        self._take_turn(START_UP_SECONDS, START_UP_SECONDS)
        if self._turn.ending != self._lib.TURN_STOPPED:
            cause = self._output().strip() or f"it ended with status {self._turn.status}"
            raise RunnerError(f"the driver could not start: {cause}", "run `contest doctor`")

    def _open_proof(self, most_bytes: int) -> list[int]:
        if not most_bytes:
            return []
        self._proof = self._resources.enter_context(scratch_folder()) / "proof"
        fd = self._resources.enter_context(self._proof.open("ab")).fileno()
        self._exchange.proof_fd, self._exchange.proof_bytes = fd, most_bytes + 1
        return [fd]

    def close(self) -> None:
        self._resources.close()

    def initialise(self, budget: TimeBudget) -> Reply:
        """Loads the entrant and calls init_sat()."""
        reply = self._call(budget, "init_sat() or a constructor")
        self.max_variables: int = self._exchange.max_variables
        self.may_give_up = bool(self._exchange.may_give_up)
        self.writes_proofs = bool(self._exchange.writes_proofs)
        self._offers_model = bool(self._exchange.offers_model)
        self._counts_steps = bool(self._exchange.counts_steps)
        return reply

    def solve(self, text: bytes, variables: int, budget: TimeBudget) -> Reply:
        exchange, end = self._exchange, self._text_offset + len(text)
        if len(text) < LARGE_TEXT_BYTES:
            self._memory[self._text_offset : end] = text
        else:  # through the mapping, it would count as our own memory a second time
            with open(self._exchange_fd, "wb", closefd=False) as file:
                file.seek(self._text_offset)
                file.write(text)
        self._memory[end] = 0
        exchange.text_offset, exchange.variables = self._text_offset, variables
        if self._proof:
            os.truncate(self._proof, 0)
        reply = self._call(budget, "")
        if reply.ending is not Ending.ANSWERED:
            return reply
        reply.steps = exchange.steps if self._counts_steps else None
        if exchange.gave_up and self.may_give_up:
            reply.ending, reply.detail = Ending.GAVE_UP, GAVE_UP
            return reply
        reply.answer = "sat" if exchange.satisfiable else "unsat"
        if not exchange.satisfiable and self.writes_proofs:
            reply.proof = self._proof
        if exchange.satisfiable and self._offers_model:
            start = self._lib.EXCHANGE_MODEL_OFFSET
            reply.model = np.frombuffer(self._memory[start : start + variables + 1], np.int8)
        return reply

    def address_space(self) -> int:
        """In bytes, as the memory limit counts it."""
        pages = int(Path(f"/proc/{self._pid}/statm").read_text().split()[0])
        return pages * mmap.PAGESIZE - len(self._memory)

    def hunt_leak(self, step: str) -> None:
        """Sets what the next call does about leaks: a value of exchange.h's `enum leak_hunt`."""
        self._exchange.leak_hunt = getattr(self._lib, step)

    def _output(self) -> str:
        """The start and end of all that the process has printed."""
        if not self._turn.printed_bytes:
            return ""
        kept = self._ffi.new("struct output *")
        self._lib.supervisor_copy_output(self._supervisor, kept)
        head, ring = (self._ffi.buffer(part)[: kept.total_bytes] for part in (kept.head, kept.tail))
        oldest = kept.total_bytes % self._lib.OUTPUT_KEPT_BYTES
        return head_and_tail(head, ring[oldest:] + ring[:oldest], kept.total_bytes)

    def _take_turn(self, cpu_seconds: float, wall_seconds: float) -> None:
        lib = self._lib
        lib.supervisor_begin_turn(
            self._supervisor, self._requests, int(cpu_seconds * 1e9), int(wall_seconds * 1e9)
        )
        while error := lib.supervisor_end_turn(self._supervisor, self._exchange, self._turn):
            if error != errno.EINTR:
                raise RunnerError(f"cannot wait for an entrant: {os.strerror(error)}")
        if self._turn.ending == lib.TURN_CANCELLED:
            raise Cancelled

    def _call(self, budget: TimeBudget, place: str) -> Reply:
        self._requests += 1
        self._exchange.request = self._requests
        self._take_turn(budget.cpu, budget.wall)
        reply = self._interpret_turn(budget)
        reply.cpu_seconds, reply.wall_seconds = self._turn.cpu_ns / 1e9, self._turn.wall_ns / 1e9
        reply.output = self._output()
        budget.charge(reply.cpu_seconds, reply.wall_seconds)
        if reply.detail and place:
            reply.detail = f"in {place}: {reply.detail}"
        return reply

    def _interpret_turn(self, budget: TimeBudget) -> Reply:
        lib, turn = self._lib, self._turn
        if turn.ending == lib.TURN_STOPPED:
            return Reply(Ending.ANSWERED)
        if turn.ending == lib.TURN_CPU_LIMIT:
            return budget.out_of_cpu()
        if turn.ending == lib.TURN_WALL_LIMIT:
            return budget.out_of_wall(turn.cpu_ns / 1e9)
        if turn.ending == lib.TURN_RESIDENT_LIMIT:
            return out_of_memory(self._limits.memory)
        if turn.ending == lib.TURN_THREAD_LIMIT:
            return Reply(Ending.FORBIDDEN, f"started more than {lib.MAX_THREADS} threads")
        status = -turn.status if turn.ending == lib.TURN_SIGNALLED else turn.status
        if status == -signal.SIGKILL:  # a confined entrant cannot send this to itself
            raise RunnerError(
                "something outside the contest killed an entrant's process",
                "if the machine ran out of memory, lower --jobs; then run again to continue",
            )
        return explain_death(status, self._exchange, self._limits)
