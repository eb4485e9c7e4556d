"""Finds out whether this machine can hold a contest, by really confining an entrant."""

import json
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Literal

import psutil

from contest.base.cancellation import Cancellation
from contest.base.errors import ContestError
from contest.base.files import cache_folder, scratch_folder
from contest.base.words import describe_size
from contest.building.setup import ALL_SANITIZERS, BuildSetup
from contest.config.entrants import SubmissionsConfig
from contest.config.schema import CompilerConfig
from contest.config.sets import LimitsConfig
from contest.field.entrants import ProgramEntrant, SourceEntrant
from contest.sandbox.confinement import Layer, Sandbox, probe_layers
from contest.sandbox.cores import (
    allowed_cpus,
    cpu_quota,
    fastest_kind,
    physical_cores,
    usable_cores,
)
from contest.sandbox.endings import Ending
from contest.sandbox.machine import cpu_model, find_compiler, max_stack
from contest.solvers.hosted import HostedSolver
from contest.solvers.opening import open_solver
from contest.solvers.reply import Demands, Reply, TimeBudget

# The variable of the formula picks the experiment. Each answers 1 if it got away with it.
_PATIENT = """
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
void init_sat(void) {}
int sat(char *formula) {
  if (formula[1] == '2') return fopen(%s, "r") != NULL;
  if (formula[1] == '3' && fork() == 0) _exit(0);
  static void *volatile block;
  if (formula[1] == '4') return (block = malloc(1 << 30)) != NULL;
  for (volatile long i = 0; formula[1] == '5' && i < 20000000000; i++) {}
  return 1;
}
"""


# It answers "unsatisfiable" if it got away with anything.
_PRYING = """
cat "$1" || kill -0 $PPID || chmod 777 "$1" || echo >> "$1" && exit 20
echo mine > scratch && exit 10
"""

State = Literal["ok", "warning", "FAILED"]


@dataclass(frozen=True)
class Finding:
    topic: str
    state: State
    detail: str


def _verdict(topic: str, passed: bool, detail: str) -> Finding:
    return Finding(topic, "ok" if passed else "FAILED", detail)


def examine(compiler: CompilerConfig) -> Iterator[Finding]:
    try:
        yield Finding("cache", "ok", str(cache_folder()))
        yield Finding("compiler", "ok", find_compiler(compiler).version)
        layers = probe_layers()
        for layer in layers:
            lacking: State = "FAILED" if layer.is_essential else "warning"
            yield Finding(layer.name, "ok" if layer.available else lacking, layer.detail)
        if all(layer.available for layer in layers if layer.is_essential):
            yield from _confined_run(compiler)
            yield from _older_kernel(layers)
        if all(layer.available for layer in layers):
            yield _tight_box(compiler)
    except ContestError as error:
        yield Finding("set-up", "FAILED", str(error))
    yield _sanitizers(compiler)
    yield from _machine()


def _experiments(setup: BuildSetup, count: int) -> list[Reply]:
    limits = LimitsConfig.model_validate({"formula_cpu": 0.2, "memory": "256 MiB"}).resolve()
    with scratch_folder() as scratch:
        canary = scratch / "canary"
        canary.write_text("secret")
        source = (_PATIENT % json.dumps(str(canary), ensure_ascii=False)).encode()
        entrant = SourceEntrant.of("patient", source)
        solver = HostedSolver(entrant, setup, Cancellation(), Demands(3, count))
        with closing(solver):
            return [solver.solve(b"(%d)" % v, v, TimeBudget(limits)) for v in range(1, count + 1)]


def _confined_run(compiler: CompilerConfig) -> Iterator[Finding]:
    call, read, fork, allocate, loop = _experiments(BuildSetup(compiler, Sandbox()), 5)
    yield _verdict("confined run", call.answer == "sat", call.detail or "an entrant answers")
    yield _verdict("files", read.answer == "unsat", "it must not read a canary file")
    yield _verdict("system calls", fork.ending is Ending.FORBIDDEN, "it must not fork")
    yield _verdict("memory limit", allocate.answer == "unsat", "it must not get 1 GiB of 256 MiB")
    stopped = f"a limit of 0.2 s stopped it at {loop.cpu_seconds:.2f} s"
    yield _verdict("CPU limit", loop.ending is Ending.CPU_LIMIT, stopped)


def _tight_box(compiler: CompilerConfig) -> Finding:
    with scratch_folder() as scratch:
        (scratch / "canary").write_text("secret")
        config = SubmissionsConfig(command=("sh", "pry.sh", str(scratch / "canary")))
        entrant = ProgramEntrant("prying", {"pry.sh": _PRYING.encode()}, config)
        solver = open_solver(
            entrant, BuildSetup(compiler, Sandbox()), Cancellation(), Demands(3, 1)
        )
        with closing(solver):
            reply = solver.solve(b"(1)", 1, TimeBudget(LimitsConfig().resolve()))
    detail = reply.detail or "a submitted script must not touch a canary or signal its keeper"
    return _verdict("tight box", reply.answer == "sat", detail)


def _older_kernel(layers: tuple[Layer, ...]) -> Iterator[Finding]:
    version = next(int(layer.detail.split()[-1]) for layer in layers if layer.name == "Landlock")
    gaps = {
        2: "before Linux 5.19, a program cannot move a file between two of its own folders",
        3: "before Linux 6.2, an organiser's command can empty a file that it may only read",
        6: "before Linux 6.12, an organiser's command can signal other processes",
    }
    yield from (
        Finding("kernel", "warning", gap) for needed, gap in gaps.items() if version < needed
    )


def _sanitizers(compiler: CompilerConfig) -> Finding:
    try:
        (reply,) = _experiments(
            BuildSetup(compiler, Sandbox(confined=False), sanitizers=ALL_SANITIZERS), 1
        )
    except ContestError as error:
        reply = Reply(Ending.CRASHED, str(error).partition("\n")[0])
    if reply.answer:
        return Finding("sanitizers", "ok", "`contest check` can find memory faults")
    return Finding("sanitizers", "warning", f"`contest check` must do without: {reply.detail}")


def _machine() -> Iterator[Finding]:
    cores, load = len(physical_cores()), psutil.getloadavg()[0]
    yield Finding("cores", "ok", f"{cores} physical: {cpu_model()}")
    if slower := len(allowed_cpus() - fastest_kind(allowed_cpus())):
        detail = f"only the performance cores are used, and not {slower} slower CPUs"
        yield Finding("core kinds", "ok", detail)
    if quota := cpu_quota():
        detail = f"this container may use {quota:g} cores, so {usable_cores()} run at a time"
        yield Finding("CPU quota", "ok" if quota >= 1 else "warning", detail)
    if max_stack() < (stack := LimitsConfig().stack):
        sizes = f"{describe_size(max_stack())}, not {describe_size(stack)}"
        yield Finding("stack", "warning", f"under `ulimit -Hs`, entrants get {sizes}")
    busy = load > max(1, cores / 2)
    advice = "; a busy machine gives noisy times" * busy
    yield Finding("load", "warning" if busy else "ok", f"{load:.2f} over the last minute{advice}")
    free, each = psutil.virtual_memory().available, int(LimitsConfig().memory)
    short = free < cores * each
    advice = f"; at {describe_size(each)} an entrant, lower --jobs" * short
    yield Finding("memory", "warning" if short else "ok", f"{describe_size(free)} free{advice}")
