"""Runs harness/checker/ on a proof, confined and under limits, and then any second checker."""

import re
import shlex
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import psutil

from contest.base import native
from contest.base.cancellation import Cancellation
from contest.base.errors import RunnerError
from contest.base.files import require_room, scratch_folder
from contest.base.words import describe_size
from contest.config.section import MAX_SECONDS
from contest.config.sets import ProofRules, wall_time_for
from contest.field.entrants import CommandEntrant
from contest.formula.formula import ProofState
from contest.sandbox.confinement import Sandbox
from contest.sandbox.endings import Ending, describe_signal
from contest.sandbox.keeper import Caps, Program
from contest.sandbox.process_tree import Finished, run_tree

# The checker's exit codes.
VERIFIED, REJECTED, NO_PROOF, OUT_OF_MEMORY = range(4)

# Hints make a converted proof several times as long as the one that was written.
LRAT_GROWTH = 20

# Outside a contest, only the machine sets a limit.
NO_LIMITS = ProofRules(MAX_SECONDS, psutil.virtual_memory().total, 2**46)


@dataclass(frozen=True)
class ProofCheck:
    state: ProofState
    reason: str = ""


def checker_program() -> Path:
    sources = sorted(f"checker/{path.name}" for path in native.HARNESS.glob("checker/*.c"))
    return native.build("checker", sources, [])


def too_large(rules: ProofRules) -> ProofCheck:
    limit = describe_size(rules.proof_size)
    return ProofCheck("unchecked", f"the proof passed the size limit of {limit}")


@dataclass(frozen=True)
class Checker:
    rules: ProofRules
    sandbox: Sandbox
    cancellation: Cancellation

    def second_command(self) -> CommandEntrant | None:
        words = tuple(shlex.split(self.rules.second_checker))
        folder = self.sandbox.contest_folder or Path.cwd()
        return CommandEntrant("second_checker", words, folder) if words else None

    def check(self, write_formula: Callable[[Path], object], proof: Path | None) -> ProofCheck:
        """`proof` may be a stranger's, and so be anything, such as a link to an answer."""
        if proof is None or proof.is_symlink() or not proof.is_file():
            return ProofCheck("none")
        if proof.stat().st_size > self.rules.proof_size:
            return too_large(self.rules)
        with scratch_folder() as scratch:
            files = {"{cnf}": scratch / "formula.cnf", "{proof}": proof}
            if "{lrat}" in self.rules.second_checker:
                files["{lrat}"] = scratch / "proof.lrat"
            write_formula(files["{cnf}"])
            outcome = self._first_opinion(files, scratch)
            if outcome.state != "valid":
                require_room(scratch)  # a full disk cuts a proof short
            elif second := self.second_command():
                return self._second_opinion(second, files, scratch)
        return outcome

    def _run(self, program: Program, address_space: int) -> Finished:
        caps = Caps(
            cpu_seconds=self.rules.check_cpu,
            wall_seconds=wall_time_for(self.rules.check_cpu),
            resident_bytes=self.rules.check_memory,
            file_bytes=LRAT_GROWTH * self.rules.proof_size,
            address_space_bytes=address_space,
        )
        return run_tree(program, caps, self.sandbox, self.cancellation)

    def _first_opinion(self, files: dict[str, Path], scratch: Path) -> ProofCheck:
        checker, proof = checker_program(), files["{proof}"]
        readable = [checker, proof, *self.sandbox.readable_by_entrant()]
        program = Program([checker, *files.values()], scratch, readable, {})
        finished = self._run(program, self.rules.check_memory + proof.stat().st_size)
        if finished.status == OUT_OF_MEMORY:
            finished = replace(finished, broken_limit=Ending.MEMORY_LIMIT)
        if limit := self._broken_limit(finished):
            return ProofCheck("unchecked", f"checking the proof passed {limit}")
        said = re.search(r"(?m)^c reason: (.*)", finished.output)
        if finished.status == VERIFIED and finished.output.endswith("\ns VERIFIED\n"):
            return ProofCheck("valid")
        if finished.status == REJECTED and said:
            return ProofCheck("invalid", said[1])
        if finished.status == NO_PROOF:
            return ProofCheck("none")
        cause = said[1] if said else finished.output.strip() or describe_signal(-finished.status)
        raise RunnerError(f"the proof checker failed: {cause}", "run again to continue")

    def _broken_limit(self, finished: Finished) -> str:
        if finished.broken_limit is Ending.MEMORY_LIMIT:
            return f"its memory limit of {describe_size(self.rules.check_memory)}"
        return f"its time limit of {self.rules.check_cpu:g} s" if finished.broken_limit else ""

    def _second_opinion(
        self, second: CommandEntrant, files: dict[str, Path], scratch: Path
    ) -> ProofCheck:
        """Checkers exit with 0 after a timeout, so only the line counts."""
        words, named = second.locate()
        for mark, path in files.items():
            words = [word.replace(mark, str(path)) for word in words]
        readable = [files["{proof}"], *named, *self.sandbox.readable_by_command()]
        finished = self._run(Program(words, scratch, readable, {}), address_space=0)
        if limit := self._broken_limit(finished):
            return ProofCheck("unchecked", f"the second checker passed {limit}")
        lines = [line.strip() for line in finished.output.splitlines() if line.strip()]
        if any(re.fullmatch(r"s VERIFIED( UNSAT)?", line) for line in lines):
            return ProofCheck("valid")
        said = f"'{lines[-1][:200]}'" if lines else "nothing"
        return ProofCheck("unchecked", f"our checker accepts the proof, but the second says {said}")
