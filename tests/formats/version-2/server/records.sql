BEGIN TRANSACTION;
CREATE TABLE authors (
    name TEXT PRIMARY KEY,  -- also the entrant's
    pseudonym TEXT NOT NULL UNIQUE,
    chosen INTEGER REFERENCES submissions,  -- an earlier submission, until a later one passes
    chosen_at REAL,
    placed INTEGER REFERENCES submissions  -- the one that is in entrants/
);
INSERT INTO "authors" VALUES('yes','author-f50d',NULL,NULL,1);
CREATE TABLE checks (id INTEGER PRIMARY KEY REFERENCES submissions, outcome TEXT NOT NULL);
INSERT INTO "checks" VALUES(1,'{"passed": true, "phases": [], "findings": []}');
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
INSERT INTO "submissions" VALUES(1,'yes',1,'solver.c',1797768000.0,1,'passed',1.7977705656250739098e+09,0,0.0,'[]');
INSERT INTO "submissions" VALUES(2,'yes',2,'later.c',1797769000.0,2,'queued',NULL,0,0.0,NULL);
CREATE TABLE tokens (
    sha256 TEXT PRIMARY KEY,
    author TEXT NOT NULL REFERENCES authors
);
INSERT INTO "tokens" VALUES('9692e67b8378a6f6753f97782d458aa757e947eab2fbdf6b5c187b74561eb78f','yes');
CREATE TABLE uploads (id INTEGER PRIMARY KEY REFERENCES submissions, content BLOB NOT NULL);
INSERT INTO "uploads" VALUES(1,X'766F696420696E69745F73617428766F696429207B7D0A696E74207361742863686172202A666F726D756C6129207B2072657475726E20313B207D0A');
INSERT INTO "uploads" VALUES(2,X'696E742073617428');
CREATE INDEX queue ON submissions (turn, id) WHERE judged_at IS NULL;
COMMIT;
PRAGMA user_version = 1;
