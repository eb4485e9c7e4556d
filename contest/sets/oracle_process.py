"""A process that solves formulas with python-sat, for answer keys. It imports nothing of ours.

Each line of input is [solver, CPU seconds, path of parenthesized text]; each line of output is a
model as a list of literals, or null. Past the CPU limit the process dies of SIGPROF.
"""

import ctypes
import json
import os
import signal
import sys
from pathlib import Path

from pysat.solvers import Solver

PR_SET_PDEATHSIG = 1


def serve(parent: int) -> None:
    ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:
        return
    for line in sys.stdin:
        name, seconds, path = json.loads(line)
        text = Path(path).read_text()
        clauses = json.loads("[[" + text[1:-1].replace(")(", "],[") + "]]")
        with Solver(name=name, bootstrap_with=clauses) as solver:
            signal.setitimer(signal.ITIMER_PROF, seconds)
            satisfiable = solver.solve()
            signal.setitimer(signal.ITIMER_PROF, 0)
            print(json.dumps(solver.get_model() if satisfiable else None), flush=True)


if __name__ == "__main__":
    serve(int(sys.argv[1]))
