# A contest folder's configuration. Every C file in entrants/ takes part without a line here.
version: 1

compiler:                     # the same for every entrant
  flags: -O3 -march=native
  libraries: -lm

# Folders, archives, C++, Python and Java in entrants/ take part too. A course's defaults go here:
# submissions: {build: ./compile.sh, command: "./run.sh {cnf}"}
submissions: {}

# For `contest serve`, where authors submit for themselves:
# serve: {practice: [easy], final: [hard], deadline: 2027-01-31 23:59 Europe/Berlin}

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
    # In each group, untimed: satisfiable formulas so hard for local search that a guesser calls
    # them unsatisfiable. Only `certified` is a guarantee.
    decoys: 5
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

  # The shapes of `hard`, with nothing taken on trust: every answer needs a model or a proof.
  certified:
    seed: 2013
    require_model: true
    require_proof: true
    groups:
      k3: {family: uniform, count: 40, length: 3, variables: 215, clauses: 920}
      k4: {family: uniform, count: 40, length: 4, variables: 87, clauses: 860}
      k5: {family: uniform, count: 40, length: 5, variables: 55, clauses: 1163}
      k6: {family: uniform, count: 40, length: 6, variables: 40, clauses: 1745}
      k7: {family: uniform, count: 40, length: 7, variables: 32, clauses: 2807}
      k8: {family: uniform, count: 40, length: 8, variables: 27, clauses: 4831}
      mixed: {family: mixed, count: 40, variables: 110, clauses: 2175, long_min: 50, long_max: 100}

  # The satisfiable track. Every formula has a planted model, so an answer counts only with a
  # model of its own. PAR-2 charges twice the limit for each formula that is not solved.
  xorsat:
    seed: 2006
    scoring: par2
    require_model: true
    limits: {formula_cpu: 1}
    groups:
      reg60: {family: regular-xorsat, count: 4, variables: 60}
      reg130: {family: regular-xorsat, count: 4, variables: 130, unique: true}
      reg400: {family: regular-xorsat, count: 4, variables: 400}
      degree5: {family: regular-d-xorsat, count: 4, variables: 48, degree: 5}
      random: {family: random-xorsat, count: 4, variables: 250, density: 0.918}
      spin: {family: spin-glass, count: 4, side: 12}
      naive: {family: regular-xorsat, count: 4, variables: 130, scheme: naive}
      cover: {family: regular-xorsat, count: 4, variables: 100, scheme: covering}
      cover2: {family: regular-xorsat, count: 4, variables: 80, scheme: k-covering, k: 2}

  hidden:
    seed: 2004
    scoring: par2
    require_model: true
    limits: {formula_cpu: 1}
    groups:
      one300: {family: 1-hidden, count: 5, variables: 300, density: 4.25}
      two250: {family: 2-hidden, count: 5, variables: 250, density: 4.25}
      two800: {family: 2-hidden, count: 5, variables: 800, density: 4.25}
      q618: {family: q-hidden, count: 5, variables: 280, density: 5.5, q: 0.618}
      q300: {family: q-hidden, count: 5, variables: 200, density: 5.5, q: 0.3}
      # Only for entrants whose sat_max_variables() allows it.
      two5000: {family: 2-hidden, count: 5, variables: 5000, density: 4.2}

# `contest study NAME` takes a few minutes at most. `--full` applies a study's `full` section.
studies:
  families-dpll:
    claim: Regular XORSAT is the hardest of the compared families for complete solvers.
    entrants: [boehm, pysat-minisat22]
    count: 15
    limits: {formula_cpu: 3}
    sweep: {variables: [36, 49, 64, 81, 100]}
    families: &compared
      regular-unique: {family: regular-xorsat, unique: true}
      regular: {family: regular-xorsat}
      random-xorsat: {family: random-xorsat, density: 0.918}
      # Sides with one solution. Others, such as 7, 12 and 14, have many and are easier.
      spin-glass: {family: spin-glass, sweep: {side: [5, 8, 10]}}
      q-0.3: {family: q-hidden, density: 5.5, q: 0.3}
      q-0.618: {family: q-hidden, density: 5.5, q: 0.618}
      uniform: {family: uniform, density: 4.27}
    full:
      limits: {formula_cpu: 3600}
      sweep: {variables: [50, 100, 150, 200, 250]}
      families:
        spin-glass: {family: spin-glass, sweep: {side: [8, 10, 11, 13, 16]}}

  families-local:
    claim: Regular XORSAT is the hardest of the compared families for local search.
    entrants: [walksat, walksat-restarts, adaptnovelty]
    count: 49
    limits: {formula_cpu: 0.5}
    sweep: {variables: [25, 36, 49, 64, 81]}
    satisfiable_only: true
    families:
      <<: *compared
      spin-glass: {family: spin-glass, sweep: {side: [4, 5, 8]}}
    full:
      limits: {formula_cpu: 600}
      sweep: {variables: [25, 49, 64, 81, 100, 121]}
      families:
        spin-glass: {family: spin-glass, sweep: {side: [5, 8, 10, 11]}}

  degree:
    claim: The hardness of regular d-XORSAT rises sharply with d.
    entrants: [boehm, pysat-minisat22, walksat]
    count: 15
    limits: {formula_cpu: 1}
    sweep: {variables: [16, 20, 24, 28, 32]}
    families:
      d3: {family: regular-d-xorsat, degree: 3}
      d4: {family: regular-d-xorsat, degree: 4}
      d5: {family: regular-d-xorsat, degree: 5}
      d6: {family: regular-d-xorsat, degree: 6}
      d7: {family: regular-d-xorsat, degree: 7}
    full:
      limits: {formula_cpu: 3600}
      sweep: {variables: [20, 30, 40, 50]}

  regular-or-random:
    claim: Regular d-XORSAT is harder than random k-XORSAT with one equation per variable.
    entrants: [boehm, pysat-minisat22]
    count: 15
    limits: {formula_cpu: 2}
    sweep: {variables: [20, 25, 30, 35, 40]}
    families:
      regular-3: {family: regular-d-xorsat, degree: 3, sweep: {variables: [20, 40, 60, 80, 100]}}
      random-3: {family: random-xorsat, density: 1, sweep: {variables: [20, 40, 60, 80, 100]}}
      regular-4: {family: regular-d-xorsat, degree: 4, sweep: {variables: [20, 30, 40, 50, 60]}}
      random-4: {family: random-xorsat, length: 4, density: 1, sweep: {variables: [20, 30, 40, 50, 60]}}
      regular-5: {family: regular-d-xorsat, degree: 5}
      random-5: {family: random-xorsat, length: 5, density: 1}
    full:
      limits: {formula_cpu: 3600}
      sweep: {variables: [20, 30, 40, 50, 60, 70]}
      families:
        regular-3: {family: regular-d-xorsat, degree: 3, sweep: {variables: [50, 100, 150, 200]}}
        random-3: {family: random-xorsat, density: 1, sweep: {variables: [50, 100, 150, 200]}}
        regular-4: {family: regular-d-xorsat, degree: 4, sweep: {variables: [40, 60, 80, 100]}}
        random-4: {family: random-xorsat, length: 4, density: 1, sweep: {variables: [40, 60, 80, 100]}}

  nonlinearity:
    claim: >-
      Equivalence reasoning solves plain regular XORSAT at once, and the nonlinearity schemes
      work against it.
    entrants: [gauss, boehm]
    count: 15
    limits: {formula_cpu: 1}
    sweep: {variables: [30, 45, 60, 75, 90]}
    families:
      plain: {family: regular-xorsat}
      naive: {family: regular-xorsat, scheme: naive}
      covering: {family: regular-xorsat, scheme: covering}
      2-covering: {family: regular-xorsat, scheme: k-covering, k: 2}
    full:
      limits: {formula_cpu: 3600}
      sweep: {variables: [50, 100, 150, 200, 250]}

  hidden-complete:
    claim: >-
      At densities 20 to 60, 2-hidden is almost as hard as 0-hidden for complete solvers, and
      1-hidden is far easier for one that learns clauses.
    entrants: [pysat-minisat22, boehm]
    count: 25
    growth: none
    # At these densities no 0-hidden formula has a model, so no key is worked out.
    limits: {formula_cpu: 5, key_cpu: 0}
    sweep: {density: [20, 30, 40, 50, 60]}
    families:
      0-hidden: {family: uniform, variables: 1000}
      1-hidden: {family: 1-hidden, variables: 1000}
      2-hidden: {family: 2-hidden, variables: 1000}
    full:
      limits: {formula_cpu: 3600, key_cpu: 0}
      families:
        0-hidden-3000: {family: uniform, variables: 3000, sweep: {density: [40, 50, 60]}}
        1-hidden-3000: {family: 1-hidden, variables: 3000, sweep: {density: [40, 50, 60]}}
        2-hidden-3000: {family: 2-hidden, variables: 3000, sweep: {density: [40, 50, 60]}}

  # All true is as good as a random start, except where `agreement` makes it a biased one.
  hidden-density:
    claim: >-
      For WalkSAT at 10,000 variables, 2-hidden is as hard as 0-hidden below the threshold, and
      much harder than 1-hidden unless it starts at 75% agreement with a hidden assignment.
    entrants: [walksat-from-true]
    count: 9
    growth: none
    limits: {formula_cpu: 1, key_cpu: 0}
    sweep: {density: [3.7, 3.9, 4.0, 4.1, 4.25, 4.6, 4.9, 5.2, 5.5]}
    families:
      0-hidden: {family: uniform, variables: 10000, sweep: {density: [3.7, 3.9, 4.0, 4.1]}}
      1-hidden: {family: 1-hidden, variables: 10000}
      2-hidden: {family: 2-hidden, variables: 10000}
      2-hidden-75: {family: 2-hidden, variables: 10000, agreement: 0.75}
    full:
      count: 25
      limits: {formula_cpu: 120, key_cpu: 0}  # enough for the paper's 10^8 flips

  hidden-walksat:
    claim: >-
      For WalkSAT at density 4.25, 2-hidden is about as hard as 0-hidden, and 1-hidden is far
      easier, as is 2-hidden from a start at 75% agreement with a hidden assignment.
    entrants: [walksat-from-true]
    count: 41
    growth: polynomial
    limits: {formula_cpu: 2}
    sweep: {variables: [100, 150, 200, 250, 500, 1000]}
    # Half of the 0-hidden formulas have no model. Telling which gets too slow beyond this size.
    satisfiable_only: true
    families:
      0-hidden: {family: uniform, density: 4.25, sweep: {variables: [100, 150, 200, 250]}}
      1-hidden: {family: 1-hidden, density: 4.25}
      2-hidden: {family: 2-hidden, density: 4.25}
      2-hidden-75: {family: 2-hidden, density: 4.25, agreement: 0.75}
    full:
      limits: {formula_cpu: 600, key_cpu: 0}
      satisfiable_only: false
      sweep: {variables: [100, 200, 500, 1000, 2000]}
      families:
        0-hidden: {family: uniform, density: 4.25}

  unit-clause:
    claim: UC stops succeeding near density 8/3, on 0-hidden and 2-hidden alike.
    entrants: [unitclause]
    count: 80
    measure: solved
    limits: {formula_cpu: 10, key_cpu: 0}
    sweep: {density: [1.5, 2.0, 2.3, 2.5, 2.6, 2.7, 2.8, 3.0]}
    families:
      0-hidden: {family: uniform, variables: 3000}
      2-hidden: {family: 2-hidden, variables: 3000}
    full:
      count: 200
      families:
        0-hidden: {family: uniform, variables: 30000}
        2-hidden: {family: 2-hidden, variables: 30000}

  survey:
    claim: >-
      At 10,000 variables, survey propagation solves 2-hidden formulas up to density about 4.8,
      and 1-hidden ones up to about 5.6.
    entrants: [survey, survey-uncapped]
    count: 10
    measure: solved
    limits: {formula_cpu: 10, key_cpu: 0}
    sweep: {density: [4.2, 4.6, 4.8, 5.0, 5.2, 5.4, 5.6, 5.8, 6.0, 6.5]}
    families:
      0-hidden: {family: uniform, variables: 10000, sweep: {density: [4.1, 4.2, 4.3, 4.4]}}
      1-hidden: {family: 1-hidden, variables: 10000}
      2-hidden: {family: 2-hidden, variables: 10000}
    full:
      count: 30
      limits: {formula_cpu: 120, key_cpu: 0}

# Existing solvers enter by command:
# entrants:
#   cadical: {command: "cadical -q {cnf} {proof}"}
#   minisat: {command: "minisat {cnf} {result}"}
