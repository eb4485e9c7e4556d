"""Dörre's claim about 2-SAT: the decisions that it and Eisele's solver take."""

import pandas as pd

import contest
from tests.support import ROOT

FORMULAS = 200


def main():
    solvers = {name: contest.load(ROOT / f"entrants/{name}.c") for name in ("doerre", "eisele")}
    rows = []
    for seed in range(FORMULAS):
        formula = contest.draw("uniform", seed=seed, length=2, variables=1000, density=1.2)
        rows += [(name, each.sat(formula), each.steps) for name, each in solvers.items()]
    table = pd.DataFrame(rows, columns=["entrant", "satisfiable", "decisions"])
    print(table.groupby(["entrant", "satisfiable"]).decisions.agg(["count", "median", "max"]))


if __name__ == "__main__":
    main()
