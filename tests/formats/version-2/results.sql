BEGIN TRANSACTION;
CREATE TABLE boards (
    set_name TEXT PRIMARY KEY,
    draw_id INTEGER NOT NULL REFERENCES draws,
    conditions TEXT NOT NULL,
    declaration_hash TEXT NOT NULL
);
INSERT INTO "boards" VALUES('easy',1,'{"compiler": "gcc (Debian 12.2.0-14+deb12u1) 12.2.0", "confined": true, "cpu": "AMD EPYC (model 26/2)", "flags": "-O2 -lm", "limits": {"formula_cpu": 60.0, "formula_wall": 182.0, "memory": 2147483648, "stack": 536870912, "total_cpu": 250.0, "total_wall": 812.0}, "require_model": false, "scoring": "total", "split": "set"}','d0631adcc0f9cd4b9dfcdf80d11bc1d1133a98a60dd218fd527fd422b829b5af');
INSERT INTO "boards" VALUES('certified',2,'{"compiler": "gcc (Debian 12.2.0-14+deb12u1) 12.2.0", "confined": true, "cpu": "AMD EPYC (model 26/2)", "flags": "-O2 -lm", "limits": {"formula_cpu": 60.0, "formula_wall": 182.0, "memory": 2147483648, "stack": 536870912, "total_cpu": null, "total_wall": null}, "proofs": {"check_cpu": 540.0, "check_memory": 4294967296, "proof_size": 1073741824, "second_checker": ""}, "require_model": false, "scoring": "par2", "split": "set"}','c8575ac0e75db7ff4a0b20d919e504ac34abea314b318856022a1070e27dfb31');
CREATE TABLE draws (
    id INTEGER PRIMARY KEY,
    set_name TEXT NOT NULL,
    set_hash TEXT NOT NULL,
    seed TEXT NOT NULL,
    UNIQUE (set_name, set_hash)
);
INSERT INTO "draws" VALUES(1,'easy','ac8a4c2c09d6d63ef677e371044753d9e587ffd3ac41346cc590f4937c3c2585','3');
INSERT INTO "draws" VALUES(2,'certified','a635bae38a2e4bd5061b032f87f88feb386e9de4517d0f4ffda7b4dc20ba0570','1992');
CREATE TABLE formulas (
    draw_id INTEGER NOT NULL REFERENCES draws,
    position INTEGER NOT NULL,
    group_number INTEGER NOT NULL,
    group_name TEXT NOT NULL,
    name TEXT NOT NULL,
    sha256 TEXT NOT NULL,
    variables INTEGER NOT NULL,
    key_answer TEXT,  -- 'sat', 'unsat' or NULL
    proved_by TEXT, source TEXT, refuted_by TEXT,   -- the entrant whose checked model settled or overturned the key
    PRIMARY KEY (draw_id, position)
) WITHOUT ROWID;
INSERT INTO "formulas" VALUES(1,-1,0,'k3','decoy-34','a62a4afbc0411e541bdf116600860e3850b7ba29a2bdfcf65bd86197d8d944c2',8,'sat',NULL,'formulas/easy/k3/decoy-34.txt',NULL);
INSERT INTO "formulas" VALUES(1,0,0,'k3','01','9844ddfef06523f19bd5201be226632b9f3b97969058c3a467eb234b0fde8dfa',8,'sat',NULL,'formulas/easy/k3/01.txt',NULL);
INSERT INTO "formulas" VALUES(1,1,0,'k3','02','6a1cad9a8fca42c7a464a8fc492e17a6f4ea2b19b3b57f3de3b01c1abe2e8429',8,'sat',NULL,'formulas/easy/k3/02.txt',NULL);
INSERT INTO "formulas" VALUES(2,0,0,'units','units','d5a00a433c0f07927664581ef16b4ec8b60cd6164ba38dbe947a30466f2d25a4',1,'unsat',NULL,'units.cnf',NULL);
CREATE TABLE hosts (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    cpu TEXT NOT NULL,
    compiler TEXT NOT NULL,
    UNIQUE (name, cpu, compiler)
);
INSERT INTO "hosts" VALUES(1,'vm','AMD EPYC (model 26/2)','gcc (Debian 12.2.0-14+deb12u1) 12.2.0');
CREATE TABLE results (
    run_id INTEGER NOT NULL REFERENCES runs,
    repeat INTEGER NOT NULL,
    group_number INTEGER NOT NULL,
    position INTEGER NOT NULL,
    verdict TEXT NOT NULL,
    reason TEXT NOT NULL,
    ending TEXT NOT NULL,
    answer TEXT,
    model TEXT NOT NULL,  -- 'none', 'valid' or 'invalid'
    steps INTEGER,
    cpu_seconds REAL NOT NULL,  -- includes init_seconds
    init_seconds REAL NOT NULL,
    wall_seconds REAL NOT NULL,
    host_id INTEGER NOT NULL REFERENCES hosts,
    output TEXT NOT NULL, proof TEXT NOT NULL DEFAULT 'none',
    PRIMARY KEY (run_id, repeat, group_number, position)
) WITHOUT ROWID;
INSERT INTO "results" VALUES(1,0,0,0,'wrong','answered unsatisfiable, but the formula is satisfiable','answered','unsat','none',NULL,0.000248192,0.000212889,0.01565188,1,'','none');
INSERT INTO "results" VALUES(2,0,0,-1,'correct','','answered','sat','none',NULL,1.5283e-05,0.0,0.00225871,1,'','none');
INSERT INTO "results" VALUES(2,0,0,0,'correct','','answered','sat','none',NULL,1.95704000000000022255e-04,0.000188053,0.003950198,1,'','none');
INSERT INTO "results" VALUES(2,0,0,1,'correct','','answered','sat','none',NULL,1.5373e-05,0.0,2.8162e-05,1,'','none');
INSERT INTO "results" VALUES(3,0,0,0,'correct','','answered','unsat','none',NULL,0.000278156,0.000225648,4.0777700000000005262e-03,1,'','valid');
INSERT INTO "results" VALUES(4,0,0,0,'wrong','answered satisfiable, but the formula is unsatisfiable','answered','sat','none',NULL,0.000205428,0.000195643,0.000255814,1,'','none');
CREATE TABLE runs (
    id INTEGER PRIMARY KEY,
    draw_id INTEGER NOT NULL REFERENCES draws,
    entrant TEXT NOT NULL,
    source_hash TEXT NOT NULL,
    conditions TEXT NOT NULL,  -- JSON: processor, compiler, flags, limits, confinement
    build_limits TEXT NOT NULL,  -- JSON; they can matter only to a run that did not compile
    sat_out INTEGER NOT NULL DEFAULT 0,
    started_at TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ'))
, startup_seconds REAL, inputs TEXT, obstacle TEXT);
INSERT INTO "runs" VALUES(1,1,'no','37e87da5738d314689f1ccd150ceefa2e4a5ab0653c4429d65f9d92ed3d8fd8a','{"compiler": "gcc (Debian 12.2.0-14+deb12u1) 12.2.0", "confined": true, "cpu": "AMD EPYC (model 26/2)", "flags": "-O2 -lm", "limits": {"formula_cpu": 60.0, "formula_wall": 182.0, "memory": 2147483648, "stack": 536870912, "total_cpu": 250.0, "total_wall": 812.0}, "require_model": false, "scoring": "total", "split": "set"}','[15.0, []]',0,'2026-12-20T12:43:17Z',NULL,'{}',NULL);
INSERT INTO "runs" VALUES(2,1,'yes','bcda0c931fbe0acd432c3c110f2c8cb90f43aab1a2f54b781d6e5a82dea000fd','{"compiler": "gcc (Debian 12.2.0-14+deb12u1) 12.2.0", "confined": true, "cpu": "AMD EPYC (model 26/2)", "flags": "-O2 -lm", "limits": {"formula_cpu": 60.0, "formula_wall": 182.0, "memory": 2147483648, "stack": 536870912, "total_cpu": 250.0, "total_wall": 812.0}, "require_model": false, "scoring": "total", "split": "set"}','[15.0, []]',0,'2026-12-20T12:43:17Z',NULL,'{}',NULL);
INSERT INTO "runs" VALUES(3,2,'no','37e87da5738d314689f1ccd150ceefa2e4a5ab0653c4429d65f9d92ed3d8fd8a','{"compiler": "gcc (Debian 12.2.0-14+deb12u1) 12.2.0", "confined": true, "cpu": "AMD EPYC (model 26/2)", "flags": "-O2 -lm", "limits": {"formula_cpu": 60.0, "formula_wall": 182.0, "memory": 2147483648, "stack": 536870912, "total_cpu": null, "total_wall": null}, "proofs": {"check_cpu": 540.0, "check_memory": 4294967296, "proof_size": 1073741824, "second_checker": ""}, "require_model": false, "scoring": "par2", "split": "set"}','[15.0, []]',0,'2026-12-20T12:43:17Z',NULL,'{}',NULL);
INSERT INTO "runs" VALUES(4,2,'yes','bcda0c931fbe0acd432c3c110f2c8cb90f43aab1a2f54b781d6e5a82dea000fd','{"compiler": "gcc (Debian 12.2.0-14+deb12u1) 12.2.0", "confined": true, "cpu": "AMD EPYC (model 26/2)", "flags": "-O2 -lm", "limits": {"formula_cpu": 60.0, "formula_wall": 182.0, "memory": 2147483648, "stack": 536870912, "total_cpu": null, "total_wall": null}, "proofs": {"check_cpu": 540.0, "check_memory": 4294967296, "proof_size": 1073741824, "second_checker": ""}, "require_model": false, "scoring": "par2", "split": "set"}','[15.0, []]',0,'2026-12-20T12:43:17Z',NULL,'{}',NULL);
CREATE INDEX formulas_by_hash ON formulas (sha256);
CREATE INDEX unsolved_results ON results (run_id, verdict) WHERE verdict != 'correct';
COMMIT;
PRAGMA user_version = 2;
