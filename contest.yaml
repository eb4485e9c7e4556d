# A contest folder's configuration. Every C file in entrants/ takes part without a line here.
version: 1

compiler:                     # the same for every entrant
  flags: -O3 -march=native
  libraries: -lm

sets:
  # The two sets of the 1992 report: seven groups of 40 formulas, each sized so that about half
  # are satisfiable. The shipped answers are public. For a real contest, draw your own with
  # `contest generate --set hard --seed N`.
  easy:
    seed: 1992
    # Seconds of CPU. The totals are a hundredth of 1992's.
    limits: {total_cpu: 250, formula_cpu: 60, memory: 2 GiB}
    groups:
      k3: {family: uniform, count: 40, length: 3, variables: 120, clauses: 510}
      k4: {family: uniform, count: 40, length: 4, variables: 48, clauses: 487}
      k5: {family: uniform, count: 40, length: 5, variables: 29, clauses: 621}
      k6: {family: uniform, count: 40, length: 6, variables: 21, clauses: 924}
      k7: {family: uniform, count: 40, length: 7, variables: 16, clauses: 1460}
      k8: {family: uniform, count: 40, length: 8, variables: 13, clauses: 2325}
      # Lengths 3 to 10, but one clause in a hundred is long. Literals are drawn independently;
      # `distinct: true` gives the other reading of the report, with no variable twice.
      mixed: {family: mixed, count: 40, variables: 55, clauses: 1087, long_min: 25, long_max: 50}

  hard:
    seed: 1992
    limits: {total_cpu: 1250, formula_cpu: 60, memory: 2 GiB}
    groups:
      k3: {family: uniform, count: 40, length: 3, variables: 215, clauses: 920}
      k4: {family: uniform, count: 40, length: 4, variables: 87, clauses: 860}
      k5: {family: uniform, count: 40, length: 5, variables: 55, clauses: 1163}
      # The 40 variables are inferred: the figure cannot be read in our scan of the report.
      k6: {family: uniform, count: 40, length: 6, variables: 40, clauses: 1745}
      k7: {family: uniform, count: 40, length: 7, variables: 32, clauses: 2807}
      k8: {family: uniform, count: 40, length: 8, variables: 27, clauses: 4831}
      mixed: {family: mixed, count: 40, variables: 110, clauses: 2175, long_min: 50, long_max: 100}

# Existing solvers enter by command:
# entrants:
#   cadical: {command: "cadical -q {cnf}"}
#   minisat: {command: "minisat {cnf} {result}"}
