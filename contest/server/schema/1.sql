-- The server's records (PRAGMA user_version). Times are seconds since 1970, in UTC.

CREATE TABLE authors (
    name TEXT PRIMARY KEY,  -- also the entrant's
    pseudonym TEXT NOT NULL UNIQUE,
    chosen INTEGER REFERENCES submissions,  -- an earlier submission, until a later one passes
    chosen_at REAL,
    placed INTEGER REFERENCES submissions  -- the one that is in entrants/
);

CREATE TABLE tokens (
    sha256 TEXT PRIMARY KEY,
    author TEXT NOT NULL REFERENCES authors
);

CREATE TABLE submissions (
    id INTEGER PRIMARY KEY,
    author TEXT NOT NULL REFERENCES authors,
    number INTEGER NOT NULL,  -- among its author's
    file_name TEXT NOT NULL,
    arrived_at REAL NOT NULL,
    turn INTEGER NOT NULL,  -- the queue goes by this, and an author has one submission a turn
    state TEXT NOT NULL DEFAULT 'queued',  -- 'checking', 'timing', then 'passed' or 'failed'
    judged_at REAL,
    our_failures INTEGER NOT NULL DEFAULT 0,  -- with any, it is in no quota
    retry_at REAL NOT NULL DEFAULT 0,
    practice TEXT,  -- JSON: a row for each practice set
    UNIQUE (author, number)
);

CREATE INDEX queue ON submissions (turn, id) WHERE judged_at IS NULL;

-- Apart, so that listing submissions reads little.
CREATE TABLE uploads (id INTEGER PRIMARY KEY REFERENCES submissions, content BLOB NOT NULL);
CREATE TABLE checks (id INTEGER PRIMARY KEY REFERENCES submissions, outcome TEXT NOT NULL);
