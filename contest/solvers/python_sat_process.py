"""One of python-sat's solvers as a program that speaks the SAT Competition's protocol.

Its arguments are the folder that holds python-sat, the solver's name, and a DIMACS file with one
clause to a line. It imports nothing of ours.
"""

import sys
import time


def main(packages: str, name: str, path: str) -> None:
    sys.path.insert(0, packages)
    from pysat.solvers import Solver

    with open(path) as file:  # noqa: PTH123
        clauses = [[*map(int, line.split()[:-1])] for line in file if not line.startswith("p")]
    start = time.process_time()
    solver = Solver(name=name, bootstrap_with=clauses)
    satisfiable = solver.solve()
    print(f"c solver seconds: {time.process_time() - start:.6f}")
    print(f"c decisions: {solver.accum_stats()['decisions']}")
    print("s SATISFIABLE" if satisfiable else "s UNSATISFIABLE")
    if satisfiable:
        print("v", *solver.get_model(), 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
