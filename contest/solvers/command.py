"""An existing solver or a submitted program as a solver: a process tree per formula, no shell."""

import errno
import os
import platform
import re
import signal
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from contest.base.cancellation import Cancellation
from contest.base.errors import CannotStart
from contest.base.files import require_room, scratch_folder
from contest.base.words import describe_size
from contest.building.programs import Installation, install
from contest.building.setup import BuildSetup, CompileFailure
from contest.field.entrants import CommandEntrant, ProgramEntrant
from contest.formula.formula import write_as_dimacs
from contest.sandbox.endings import Ending
from contest.sandbox.keeper import MAX_TASKS, Caps, Keeper, Program
from contest.sandbox.machine import max_stack, usable_stack
from contest.sandbox.process_tree import Finished, Unstartable, run_tree
from contest.solvers.protocol import Statement
from contest.solvers.reply import Demands, Reply, TimeBudget, out_of_memory
from contest.solvers.workspace import CNF, PROOF, RESULT, Workspace

FILE_BYTES = 2**30

# An option and its value in one word, so that both go where no proof is wanted.
_PROOF_OPTION = re.compile(r"-\S+ +\{proof\}")
_JVM_NOTICE = re.compile(r"(?m)^Picked up JAVA_TOOL_OPTIONS: .*\n")  # about our own options


def _with_proof(words: list[str], wanted: bool) -> list[str]:
    if not wanted:
        return [words[0], *(word for word in words[1:] if "{proof}" not in word)]
    return [part for w in words for part in (w.split() if _PROOF_OPTION.fullmatch(w) else [w])]


class CommandSolver:
    """It is built or found at first use."""

    may_give_up = False  # it cannot say so beforehand

    def __init__(
        self,
        entrant: CommandEntrant | ProgramEntrant,
        setup: BuildSetup,
        cancellation: Cancellation,
        demands: Demands,
    ) -> None:
        self._entrant, self._setup, self._cancellation = entrant, setup, cancellation
        self._is_submitted = isinstance(entrant, ProgramEntrant)
        self._scratch_bytes = entrant.config.scratch if isinstance(entrant, ProgramEntrant) else 0
        self.writes_proofs = "{proof}" in " ".join(entrant.command)
        self._proof_bytes = demands.proof_bytes * self.writes_proofs
        self._ready: tuple[Installation, Workspace] | None = None
        self._programs: dict[int, Program] = {}  # by the limit of memory
        self._resources, self._keeper = ExitStack(), Keeper()

    def close(self) -> None:
        self._keeper.close()
        self._resources.close()
        self._ready, self._programs = None, {}

    def solve(self, text: bytes, variables: int, budget: TimeBudget) -> Reply:
        try:
            reply = self._solve(text, variables, budget)
            # These signals mostly come from outside, so only a second one counts.
            if reply.killed:
                reply, first = self._solve(text, variables, budget), reply
                reply.cpu_seconds += first.cpu_seconds * self._is_submitted  # or it could try twice
        except CompileFailure as failure:
            return Reply(failure.ending, failure.detail, output=failure.output)
        budget.charge(reply.cpu_seconds, reply.wall_seconds)
        return reply

    def _solve(self, text: bytes, variables: int, budget: TimeBudget) -> Reply:
        if self._ready is None:
            installation = install(self._entrant, self._setup, self._cancellation)
            scratch = self._resources.enter_context(scratch_folder())
            self._ready = installation, Workspace(scratch, installation)
        installation, workspace = self._ready
        workspace.reset()
        write_as_dimacs(text, variables, workspace.folder / CNF)
        statement = Statement(text, variables, self._entrant.output)
        finished = self._run(installation, workspace, budget, statement)
        for pattern in filter(None, [RESULT, self._entrant.output.file]):
            if pattern != RESULT or "{result}" in " ".join(installation.words):
                statement.feed_file(workspace.written_file(pattern, statement.max_bytes + 1))
        reply = self._interpret(finished, statement, workspace.folder / PROOF, budget)
        if reply.ending is Ending.CRASHED:
            require_room(workspace.folder.parent)
        reply.cpu_seconds, reply.wall_seconds = finished.cpu_seconds, finished.wall_seconds
        reply.output = _JVM_NOTICE.sub("", finished.output)
        reply.killed = not finished.broken_limit and -finished.status in (
            signal.SIGKILL,
            signal.SIGTERM,
        )
        return reply

    def _program(self, installation: Installation, folder: Path, memory: int) -> Program:
        words = _with_proof(installation.words, bool(self._proof_bytes))
        if not self._entrant.stdin and not any("{cnf}" in word for word in words):
            words.append("{cnf}")
        for mark, name in {"{cnf}": CNF, "{result}": RESULT, "{proof}": PROOF}.items():
            words = [word.replace(mark, f"{folder}/{name}") for word in words]
        program = installation.program(words, folder, memory, tight=self._is_submitted)
        return replace(program, standard_input=folder / CNF) if self._entrant.stdin else program

    def _run(
        self,
        installation: Installation,
        workspace: Workspace,
        budget: TimeBudget,
        statement: Statement,
    ) -> Finished:
        folder, limits = workspace.folder, budget.limits
        if limits.memory not in self._programs:
            self._programs[limits.memory] = self._program(installation, folder, limits.memory)
        program = self._programs[limits.memory]
        given = workspace.size + (folder / CNF).stat().st_size + self._proof_bytes + 2**16
        caps = Caps(
            cpu_seconds=budget.cpu,
            wall_seconds=budget.wall,
            resident_bytes=limits.memory,
            file_bytes=max(self._proof_bytes, self._scratch_bytes or FILE_BYTES) + 1,
            stack_bytes=usable_stack(limits.stack, max_stack()),
            scratch_bytes=self._scratch_bytes and self._scratch_bytes + given,
        )
        try:
            return run_tree(
                program,
                caps,
                self._setup.sandbox,
                self._cancellation,
                statement.feed,
                keeper=self._keeper,
            )
        except Unstartable as error:
            cause = _why_unstartable(
                folder / program.command[0], error.number, self._entrant.command[0]
            )
            raise (CompileFailure if self._is_submitted else CannotStart)(cause) from None

    def _interpret(
        self, finished: Finished, statement: Statement, proof: Path, budget: TimeBudget
    ) -> Reply:
        if finished.broken_limit is Ending.CPU_LIMIT:
            return _with_menu_hint(budget.out_of_cpu(), finished.output)
        if finished.broken_limit is Ending.WALL_LIMIT:
            return _with_menu_hint(budget.out_of_wall(finished.cpu_seconds), finished.output)
        if finished.broken_limit is Ending.FORBIDDEN:
            return Reply(
                Ending.FORBIDDEN, f"had more than {MAX_TASKS} processes and threads at once"
            )
        if finished.broken_limit is Ending.MEMORY_LIMIT:
            return out_of_memory(budget.limits.memory)
        if self._proof_bytes and proof.is_file() and proof.lstat().st_size > self._proof_bytes:
            limit = describe_size(self._proof_bytes)
            return Reply(Ending.GAVE_UP, f"the proof passed the size limit of {limit}")
        if finished.broken_limit or finished.status == -signal.SIGXFSZ:
            limit = describe_size(self._scratch_bytes or FILE_BYTES)
            return Reply(Ending.DISK_LIMIT, f"wrote more than the limit of {limit} of files")
        if finished.status in (-signal.SIGSYS, 128 + signal.SIGSYS) and not self._is_submitted:
            raise CannotStart(
                "it makes the system calls of another architecture, which we cannot confine",
                "this is our limit, not its fault: build it for this machine, or pass --unconfined",
            )
        reply = statement.reply(finished.status)
        if reply.ending is Ending.CRASHED and "java.lang.OutOfMemoryError" in finished.output:
            return out_of_memory(budget.limits.memory, "its Java heap is three quarters of that")
        reply.proof = proof if self._proof_bytes and reply.answer == "unsat" else None
        return reply


def _with_menu_hint(reply: Reply, output: str) -> Reply:
    """A menu that reads the end of its input asks again for ever."""
    lines = [line for line in output.splitlines()[-100:] if line.strip()]
    if len(lines) > 50 and len(set(lines)) < len(lines) / 3:
        reply.detail += "; it kept printing the same lines: if that is a menu, nobody types here"
    return reply


def _why_unstartable(program: Path, number: int, name: str) -> str:
    start = b""
    if number in (errno.ENOENT, errno.ENOEXEC) and program.is_file():
        with program.open("rb") as file:
            start = file.read(200)
    if start.startswith(b"#!"):
        line = start[2:].partition(b"\n")[0].decode(errors="replace")
        if line.endswith("\r"):
            return f"{name} has Windows line ends"
        return f"{name} needs {line.strip()}, which is not installed"
    if start.startswith(b"\x7fELF\x01"):
        return f"{name} is a 32-bit program, and this machine lacks the kernel support or libraries"
    if b"\0" in start:
        return (
            f"{name} was not built for this {platform.machine()} Linux, or needs a missing loader"
        )
    if start:
        return f"{name} does not begin with a line such as #!/bin/sh"
    return f"{name} cannot be executed: {os.strerror(number)}"
