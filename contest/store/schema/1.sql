-- The result store. N.sql takes it to version N (PRAGMA user_version), so a new store and an old
-- one go the same way. No result is ever deleted.

-- One draw of a set's formulas.
CREATE TABLE draws (
    id INTEGER PRIMARY KEY,
    set_name TEXT NOT NULL,
    set_hash TEXT NOT NULL,
    seed TEXT NOT NULL,
    UNIQUE (set_name, set_hash)
);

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

CREATE INDEX formulas_by_hash ON formulas (sha256);

-- One version of an entrant on one draw, under one set of conditions. The newest such run counts.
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

-- How each set was last held, which is what its leaderboard shows.
CREATE TABLE boards (
    set_name TEXT PRIMARY KEY,
    draw_id INTEGER NOT NULL REFERENCES draws,
    conditions TEXT NOT NULL,
    declaration_hash TEXT NOT NULL
);

CREATE TABLE hosts (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    cpu TEXT NOT NULL,
    compiler TEXT NOT NULL,
    UNIQUE (name, cpu, compiler)
);

-- The key rules out duplicates, and its order lets a leaderboard add up groups without sorting.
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

CREATE INDEX unsolved_results ON results (run_id, verdict) WHERE verdict != 'correct';
