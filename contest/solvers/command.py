"""An existing solver as an entrant: a process tree per formula, and no shell."""

import re
import signal
from contextlib import ExitStack
from pathlib import Path

from contest.base.cancellation import Cancellation
from contest.base.errors import InputError
from contest.base.files import scratch_folder
from contest.base.words import describe_size
from contest.field.entrants import CommandEntrant
from contest.formula.formula import dimacs_of
from contest.sandbox.confinement import Sandbox
from contest.sandbox.endings import Ending
from contest.sandbox.process_tree import Caps, Finished, Program, run_tree
from contest.solvers.protocol import Statement
from contest.solvers.reply import Demands, Reply, TimeBudget, out_of_memory

FILE_BYTES = 2**30


# An option and its value in one word, so that both go where no proof is wanted.
_PROOF_OPTION = re.compile(r"-\S+ +\{proof\}")


def _with_proof(words: list[str], wanted: bool) -> list[str]:
    if not wanted:
        return [word for word in words if "{proof}" not in word]
    return [part for w in words for part in (w.split() if _PROOF_OPTION.fullmatch(w) else [w])]


class CommandSolver:
    def __init__(
        self, entrant: CommandEntrant, sandbox: Sandbox, cancel: Cancellation, demands: Demands
    ) -> None:
        self._words, files = entrant.locate()
        if entrant.hash_installed_files() != entrant.source_hash:
            raise InputError(
                f"entrant '{entrant.name}': {files[0]} is not the program that was entered",
                "every host needs the same build of it, unchanged during the run",
            )
        self.may_give_up, self.writes_proofs = False, "{proof}" in " ".join(self._words)
        self._proof_bytes = demands.proof_bytes * self.writes_proofs
        self._words = _with_proof(self._words, bool(self._proof_bytes))
        self._scratch = ExitStack()
        if not any("{cnf}" in word for word in self._words):
            self._words.append("{cnf}")
        self._readable = [*files, *sandbox.readable_by_command()]
        self._sandbox, self._cancellation = sandbox, cancel

    def solve(self, text: bytes, variables: int, budget: TimeBudget) -> Reply:
        memory = budget.limits.memory
        caps = Caps(
            budget.cpu,
            budget.wall,
            memory,
            self._proof_bytes + 1 if self._proof_bytes else FILE_BYTES,
        )
        for _ in range(2):  # these signals mostly come from outside, so only a second one counts
            statement = Statement(variables)
            self.close()
            scratch = self._scratch.enter_context(scratch_folder())
            finished = self._run(scratch, dimacs_of(text, variables), caps, statement)
            if finished.broken_limit or -finished.status not in (signal.SIGKILL, signal.SIGTERM):
                break
        proof = scratch / "proof"
        if finished.broken_limit is Ending.CPU_LIMIT:
            reply = budget.out_of_cpu()
        elif finished.broken_limit is Ending.WALL_LIMIT:
            reply = budget.out_of_wall(finished.cpu_seconds)
        elif finished.broken_limit:
            reply = out_of_memory(memory)
        elif self._proof_bytes and proof.is_file() and proof.stat().st_size > self._proof_bytes:
            limit = describe_size(self._proof_bytes)
            reply = Reply(Ending.GAVE_UP, f"the proof passed the size limit of {limit}")
        else:
            reply = statement.reply(finished.status)
            reply.proof = proof if self._proof_bytes and reply.answer == "unsat" else None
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
        command = [word.replace("{proof}", str(scratch / "proof")) for word in command]
        program = Program(command, scratch, self._readable, {"LC_ALL": "C.UTF-8"})
        finished = run_tree(program, caps, self._sandbox, self._cancellation, statement.feed)
        if result.is_file() and not result.is_symlink():
            with result.open("rb") as handle:
                statement.feed_result_file(handle.read(statement.max_bytes + 1))
        return finished

    def close(self) -> None:
        self._scratch.close()
