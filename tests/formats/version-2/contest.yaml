version: 1
compiler: {flags: -O2}
submissions: {}
serve: {practice: [easy], final: [certified], deadline: 2027-01-31 23:59 Europe/Berlin}
sets:
  easy:
    seed: 3
    decoys: 1
    groups:
      k3: {family: uniform, count: 2, length: 3, variables: 8, clauses: 10}
  certified:
    scoring: par2
    require_proof: true
    groups:
      units: {files: units.cnf}
