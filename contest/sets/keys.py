"""Finds answers: with the bundled bitwise, whose every answer is checked, or else python-sat.

No entrant of the contest has a say in them.
"""

import queue
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TypeVar

from contest.base.cancellation import Cancellation
from contest.base.errors import RunnerError
from contest.base.files import BUNDLED
from contest.building.setup import BuildSetup
from contest.config.schema import CompilerConfig
from contest.config.sets import LimitsConfig
from contest.field.entrants import SourceEntrant
from contest.formula.formula import Model, false_clause, write_as_dimacs
from contest.proofs.checker import Checker
from contest.sandbox.confinement import Sandbox, probe_layers
from contest.sandbox.cores import own_core, usable_cores
from contest.sets.manifest import Entry, Key, decode_model, encode_model
from contest.sets.oracle import Oracle, OutOfMemory, OutOfTime
from contest.solvers.hosted import HostedSolver
from contest.solvers.reply import Demands, Reply, TimeBudget

QUICK_SOLVER = "bitwise"
QUICK_VARIABLES, QUICK_TEXT_BYTES = 1000, 2**22
# Where structure defeats it, it must not use up the time that python-sat needs.
QUICK_SHARE = 0.25

# Unrelated programs, so that they are unlikely to share a mistake.
FIRST_SOLVER, SECOND_SOLVER = "cadical195", "minisat22"

Item = TypeVar("Item")
Result = TypeVar("Result")


def needs_solving(key: Key, limits: LimitsConfig, confirm: bool) -> bool:
    if key.answer is None:
        more_memory = limits.key_cpu > 0 and 0 < key.tried_bytes < limits.memory
        return key.tried_seconds < limits.key_cpu or more_memory
    doubted = not key.proof or len(key.solvers) < 2
    return confirm and limits.key_cpu > 0 and key.answer == "unsat" and doubted


def key_of_model(text: bytes, model: Model, solver: str) -> Key:
    bits = encode_model(model)
    if clause := false_clause(text, decode_model(bits)):
        raise RunnerError(f"the model from {solver} makes the clause {clause[:200]} false")
    return Key(answer="sat", model=bits, solvers=(solver,))


class KeyFinder:
    """The solvers of one thread."""

    def __init__(self, limits: LimitsConfig, cancellation: Cancellation, certify: bool) -> None:
        sandbox = Sandbox(all(layer.available for layer in probe_layers() if layer.is_essential))
        rules = limits.proof_rules(limits.key_cpu)
        self.cancellation, self._limits = cancellation, limits
        self._checker = Checker(rules, sandbox, cancellation)
        self._oracle = Oracle(limits.memory, cancellation)
        self._quick = HostedSolver(
            SourceEntrant.read(BUNDLED / f"entrants/{QUICK_SOLVER}.c"),
            BuildSetup(CompilerConfig(cpu=120), sandbox),
            cancellation,
            Demands(QUICK_TEXT_BYTES, QUICK_VARIABLES, rules.proof_size * certify),
        )

    def close(self) -> None:
        self._quick.close()
        self._oracle.close()

    def ask_quick_solver(self, text: bytes, variables: int, seconds: float) -> Reply | None:
        if variables > QUICK_VARIABLES or len(text) > QUICK_TEXT_BYTES:
            return None
        limits = LimitsConfig().resolve(formula_cpu=seconds)
        return self._quick.solve(text, variables, TimeBudget(limits))

    def find(self, entry: Entry, path: Path, confirm: bool) -> Key:
        key = entry.key
        if not key.proof and entry.size <= QUICK_TEXT_BYTES:
            key = self._certified(path.read_bytes(), entry.variables, key) or key
        if key.answer is None:
            key = self.ask_python_sat(path, entry.variables)
        if confirm and key.answer == "unsat" and len(key.solvers) < 2:
            key = self._confirmed(key, path)
        return key

    def _certified(self, text: bytes, variables: int, earlier: Key) -> Key | None:
        reply = self.ask_quick_solver(text, variables, QUICK_SHARE * self._limits.key_cpu)
        if reply and reply.model is not None:
            return key_of_model(text, reply.model, QUICK_SOLVER)
        proof = reply and reply.proof
        if (
            proof
            and self._checker.check(partial(write_as_dimacs, text, variables), proof).state
            == "valid"
        ):
            return Key(answer="unsat", solvers=(*earlier.solvers, QUICK_SOLVER), proof=True)
        return None

    def ask_python_sat(self, path: Path, variables: int) -> Key:
        try:
            bits = self._oracle.solve(FIRST_SOLVER, self._limits.key_cpu, path)
        except OutOfMemory:
            return Key(tried_seconds=self._limits.key_cpu, tried_bytes=self._limits.memory)
        except OutOfTime:
            return Key(tried_seconds=self._limits.key_cpu)
        if bits is None:
            return Key(answer="unsat", solvers=(FIRST_SOLVER,))
        model = decode_model(bits[:variables].ljust(variables, "0"))
        return key_of_model(path.read_bytes(), model, FIRST_SOLVER)

    def _confirmed(self, key: Key, path: Path) -> Key:
        try:
            if self._oracle.solve(SECOND_SOLVER, self._limits.key_cpu, path) is not None:
                raise RunnerError(f"{key.solvers[0]} and {SECOND_SOLVER} disagree on {path}")
        except (OutOfTime, OutOfMemory):
            return key
        return key.model_copy(update={"solvers": (*key.solvers, SECOND_SOLVER)})


def on_all_cores(
    work: Callable[[KeyFinder, Item], Result],
    items: Sequence[Item],
    limits: LimitsConfig,
    *,
    jobs: int | None,
    certify: bool,
) -> Generator[tuple[Item, Result], None, None]:
    """Yields results as they come. Closing the iterator ends every solver at once."""
    cancellation, cores = Cancellation(), usable_cores()
    waiting = iter(items)
    results: queue.SimpleQueue[tuple[Item, Result] | BaseException] = queue.SimpleQueue()

    def serve() -> None:
        try:
            with (
                own_core(cancellation),
                closing(KeyFinder(limits, cancellation, certify)) as finder,
            ):
                for item in waiting:
                    cancellation.check()
                    results.put((item, work(finder, item)))
        except BaseException as error:
            results.put(error)

    with ThreadPoolExecutor(cores) as pool:
        try:
            for _ in range(min(jobs or cores, cores, len(items))):
                pool.submit(serve)
            for _ in items:
                if isinstance(result := results.get(), BaseException):
                    raise result
                yield result
        finally:
            cancellation.request()
