"""A process that solves formulas with python-sat, for answer keys. It imports nothing of ours.

Each line of input is [solver, CPU seconds, path of parenthesized text]; each line of output is a
model as a string of bits, or null. Past the CPU limit the process dies of SIGPROF.
"""

import ctypes
import json
import os
import resource
import signal
import sys
from collections.abc import Iterator
from pathlib import Path

from pysat.solvers import Solver

PR_SET_PDEATHSIG = 1


def _clauses(path: str) -> Iterator[list[int]]:
    """A piece at a time: as Python's lists, a formula takes ten times the room of its text."""
    with Path(path).open() as file:
        rest = ""
        while piece := file.read(2**18):
            whole, _, rest = (rest + piece).rpartition(")")
            if whole:
                yield from json.loads("[[" + whole[1:].replace(")(", "],[") + "]]")


def serve(parent: int, memory: int) -> None:
    ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:
        return
    own = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    hard = resource.getrlimit(resource.RLIMIT_AS)[1]
    resource.setrlimit(resource.RLIMIT_AS, (min(own + memory, hard % 2**63), hard))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    for line in sys.stdin:
        name, seconds, path = json.loads(line)
        signal.setitimer(signal.ITIMER_PROF, seconds)
        with Solver(name=name, bootstrap_with=_clauses(path)) as solver:
            satisfiable = solver.solve()
            signal.setitimer(signal.ITIMER_PROF, 0)
            bits = "".join("01"[x > 0] for x in solver.get_model()) if satisfiable else None
            print(json.dumps(bits), flush=True)


if __name__ == "__main__":
    serve(*map(int, sys.argv[1:]))
