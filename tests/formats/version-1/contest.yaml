version: 1
compiler: {flags: -O2, libraries: -lm, cpu: 20}
sets:
  easy:
    seed: 3
    limits: {total_cpu: 100, formula_cpu: 5, memory: 1 GiB, stack: 64 MiB}
    groups:
      k3: {family: uniform, count: 2, length: 3, variables: 8, clauses: 10}
  planted:
    scoring: par2
    require_model: true
    field: ["yes"]
    groups:
      xor: {family: regular-xorsat, count: 2, variables: 8, scheme: covering}
