BEGIN TRANSACTION;
CREATE TABLE boards (
    set_name TEXT PRIMARY KEY,
    draw_id INTEGER NOT NULL REFERENCES draws,
    conditions TEXT NOT NULL,
    declaration_hash TEXT NOT NULL
);
INSERT INTO "boards" VALUES('easy',1,'{"compiler": "gcc (Debian 12.2.0-14+deb12u1) 12.2.0", "confined": true, "cpu": "AMD EPYC (model 25/17)", "flags": "-O2 -lm", "limits": {"formula_cpu": 5.0, "formula_wall": 17.0, "memory": 1073741824, "stack": 67108864, "total_cpu": 100.0, "total_wall": 362.0}, "require_model": false, "scoring": "total", "split": "set"}','9b4913a344a6b7c2909920a1f5212ac2e2a2707da2d61add975e5666297b7b4a');
INSERT INTO "boards" VALUES('planted',2,'{"compiler": "gcc (Debian 12.2.0-14+deb12u1) 12.2.0", "confined": true, "cpu": "AMD EPYC (model 25/17)", "flags": "-O2 -lm", "limits": {"formula_cpu": 60.0, "formula_wall": 182.0, "memory": 2147483648, "stack": 536870912, "total_cpu": null, "total_wall": null}, "require_model": true, "scoring": "par2", "split": "set"}','285418a7b11a4af635142a45465ae321e29c33f39d4bbab471e2a4cae781cbf3');
CREATE TABLE draws (
    id INTEGER PRIMARY KEY,
    set_name TEXT NOT NULL,
    set_hash TEXT NOT NULL,
    seed TEXT NOT NULL,
    UNIQUE (set_name, set_hash)
);
INSERT INTO "draws" VALUES(1,'easy','49daf20313975a984f7466dd3a021d3bf5c8fcbea36f1b21c2ae63babeb44e01','11');
INSERT INTO "draws" VALUES(2,'planted','50fb0bdf996698d3707f8d640764dc7f665d038a8c0649b357397cc4aebb4885','1992');
CREATE TABLE formulas (
    draw_id INTEGER NOT NULL REFERENCES draws,
    position INTEGER NOT NULL,
    group_number INTEGER NOT NULL,
    group_name TEXT NOT NULL,
    name TEXT NOT NULL,
    sha256 TEXT NOT NULL,
    variables INTEGER NOT NULL,
    key_answer TEXT,  -- 'sat', 'unsat' or NULL
    proved_by TEXT,   -- the entrant whose checked model settled or overturned the key
    PRIMARY KEY (draw_id, position)
) WITHOUT ROWID;
INSERT INTO "formulas" VALUES(1,0,0,'k3','01','0338c3987e4e97721694d04630c78db5f9d202ee660613563b71cc4d92054941',8,'sat',NULL);
INSERT INTO "formulas" VALUES(1,1,0,'k3','02','8e32626083b9fdcd85c3d853a313f49535e2596a8326e583a2f927cce1d76b0c',8,'sat',NULL);
INSERT INTO "formulas" VALUES(2,0,0,'xor','01','860df5da195c9c87fce8cce67a3ec565c0772a8f6f38f2f36b08d7a341a1d986',11,'sat',NULL);
INSERT INTO "formulas" VALUES(2,1,0,'xor','02','6f423739f231a691e20406189345c475b8e7baf4f0ec1dffbc5b4f5399a3a051',11,'sat',NULL);
CREATE TABLE hosts (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    cpu TEXT NOT NULL,
    compiler TEXT NOT NULL,
    UNIQUE (name, cpu, compiler)
);
INSERT INTO "hosts" VALUES(1,'example','AMD EPYC (model 25/17)','gcc (Debian 12.2.0-14+deb12u1) 12.2.0');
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
    output TEXT NOT NULL,
    PRIMARY KEY (run_id, repeat, group_number, position)
) WITHOUT ROWID;
INSERT INTO "results" VALUES(1,0,0,0,'wrong','answered unsatisfiable, but the formula is satisfiable','answered','unsat','none',NULL,0.000162822,0.000153037,3.36856899999999964342e-03,1,'');
INSERT INTO "results" VALUES(2,0,0,0,'correct','','answered','sat','none',NULL,0.000139538,0.000130373,1.74791000000000014283e-04,1,'');
INSERT INTO "results" VALUES(2,0,0,1,'correct','','answered','sat','none',NULL,1.4792e-05,0.0,4.1722e-05,1,'');
INSERT INTO "results" VALUES(3,0,0,0,'unknown','gave no model, and this set demands one','answered','sat','none',NULL,0.000129082,0.000120259,0.000162081,1,'');
INSERT INTO "results" VALUES(3,0,0,1,'unknown','gave no model, and this set demands one','answered','sat','none',NULL,1.0405e-05,0.0,2.7681e-05,1,'');
CREATE TABLE runs (
    id INTEGER PRIMARY KEY,
    draw_id INTEGER NOT NULL REFERENCES draws,
    entrant TEXT NOT NULL,
    source_hash TEXT NOT NULL,
    conditions TEXT NOT NULL,  -- JSON: processor, compiler, flags, limits, confinement
    build_limits TEXT NOT NULL,  -- JSON; they can matter only to a run that did not compile
    sat_out INTEGER NOT NULL DEFAULT 0,
    started_at TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ'))
);
INSERT INTO "runs" VALUES(1,1,'no','c003d169c939196ecfab9864888be48a9104d45b2f7e63d886a938fc4eade83f','{"compiler": "gcc (Debian 12.2.0-14+deb12u1) 12.2.0", "confined": true, "cpu": "AMD EPYC (model 25/17)", "flags": "-O2 -lm", "limits": {"formula_cpu": 5.0, "formula_wall": 17.0, "memory": 1073741824, "stack": 67108864, "total_cpu": 100.0, "total_wall": 362.0}, "require_model": false, "scoring": "total", "split": "set"}','[20.0, []]',0,'2026-12-20T06:42:19Z');
INSERT INTO "runs" VALUES(2,1,'yes','bcda0c931fbe0acd432c3c110f2c8cb90f43aab1a2f54b781d6e5a82dea000fd','{"compiler": "gcc (Debian 12.2.0-14+deb12u1) 12.2.0", "confined": true, "cpu": "AMD EPYC (model 25/17)", "flags": "-O2 -lm", "limits": {"formula_cpu": 5.0, "formula_wall": 17.0, "memory": 1073741824, "stack": 67108864, "total_cpu": 100.0, "total_wall": 362.0}, "require_model": false, "scoring": "total", "split": "set"}','[20.0, []]',0,'2026-12-20T06:42:19Z');
INSERT INTO "runs" VALUES(3,2,'yes','bcda0c931fbe0acd432c3c110f2c8cb90f43aab1a2f54b781d6e5a82dea000fd','{"compiler": "gcc (Debian 12.2.0-14+deb12u1) 12.2.0", "confined": true, "cpu": "AMD EPYC (model 25/17)", "flags": "-O2 -lm", "limits": {"formula_cpu": 60.0, "formula_wall": 182.0, "memory": 2147483648, "stack": 536870912, "total_cpu": null, "total_wall": null}, "require_model": true, "scoring": "par2", "split": "set"}','[20.0, []]',0,'2026-12-20T06:42:19Z');
CREATE INDEX formulas_by_hash ON formulas (sha256);
CREATE INDEX unsolved_results ON results (run_id, verdict) WHERE verdict != 'correct';
COMMIT;
PRAGMA user_version = 1;
