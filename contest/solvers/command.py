"""An existing solver as an entrant: a process tree per formula, and no shell."""

import signal
from pathlib import Path

from contest.base.cancellation import Cancellation
from contest.base.errors import InputError
from contest.base.files import scratch_folder
from contest.field.entrants import CommandEntrant
from contest.sandbox.confinement import Sandbox
from contest.sandbox.endings import Ending
from contest.sandbox.process_tree import Caps, Finished, Program, run_tree
from contest.solvers.protocol import Statement
from contest.solvers.reply import Reply, TimeBudget, out_of_memory

FILE_BYTES = 2**30


def _dimacs(text: bytes, variables: int) -> bytes:
    clauses = text.translate(bytes.maketrans(b",", b" "), b"(").replace(b")", b" 0\n")
    return b"p cnf %d %d\n" % (variables, text.count(b")")) + clauses


class CommandSolver:
    def __init__(self, entrant: CommandEntrant, sandbox: Sandbox, cancel: Cancellation) -> None:
        self._words, files = entrant.locate()
        if entrant.hash_installed_files() != entrant.source_hash:
            raise InputError(
                f"entrant '{entrant.name}': {files[0]} is not the program that was entered",
                "every host needs the same build of it, unchanged during the run",
            )
        if not any("{cnf}" in word for word in self._words):
            self._words.append("{cnf}")
        self._readable = [*files, *sandbox.readable_by_command()]
        self._sandbox, self._cancellation = sandbox, cancel

    def solve(self, text: bytes, variables: int, budget: TimeBudget) -> Reply:
        memory = budget.limits.memory
        caps = Caps(budget.cpu, budget.wall, memory, FILE_BYTES)
        for _ in range(2):  # these signals mostly come from outside, so only a second one counts
            statement = Statement(variables)
            with scratch_folder() as scratch:
                finished = self._run(scratch, _dimacs(text, variables), caps, statement)
            if finished.broken_limit or -finished.status not in (signal.SIGKILL, signal.SIGTERM):
                break
        if finished.broken_limit is Ending.CPU_LIMIT:
            reply = budget.out_of_cpu()
        elif finished.broken_limit is Ending.WALL_LIMIT:
            reply = budget.out_of_wall(finished.cpu_seconds)
        elif finished.broken_limit:
            reply = out_of_memory(memory)
        else:
            reply = statement.reply(finished.status)
        reply.cpu_seconds, reply.wall_seconds = finished.cpu_seconds, finished.wall_seconds
        reply.output = finished.output
        budget.charge(reply.cpu_seconds, reply.wall_seconds)
        return reply

    def _run(self, scratch: Path, dimacs: bytes, caps: Caps, statement: Statement) -> Finished:
        cnf, result = scratch / "formula.cnf", scratch / "result.txt"
        cnf.write_bytes(dimacs)
        command = [
            w.replace("{cnf}", str(cnf)).replace("{result}", str(result)) for w in self._words
        ]
        program = Program(command, scratch, self._readable, {"LC_ALL": "C.UTF-8"})
        finished = run_tree(program, caps, self._sandbox, self._cancellation, statement.feed)
        if result.is_file() and not result.is_symlink():
            with result.open("rb") as handle:
                statement.feed_result_file(handle.read(statement.max_bytes + 1))
        return finished

    def close(self) -> None:
        """No process outlives a call."""
