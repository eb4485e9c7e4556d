-- A formula with a negative position is a decoy. Its results are in no total.

-- The file that it was read from, as seen from the contest folder.
ALTER TABLE formulas ADD COLUMN source TEXT;

-- The entrant whose checked proof settled or overturned the key.
ALTER TABLE formulas ADD COLUMN refuted_by TEXT;

-- 'none', 'valid', 'invalid' or 'unchecked'.
ALTER TABLE results ADD COLUMN proof TEXT NOT NULL DEFAULT 'none';

-- Of an entrant that starts anew for each formula: its CPU time on a trivial one.
ALTER TABLE runs ADD COLUMN startup_seconds REAL;

-- JSON: hashes of the organiser's files that the entrant depends on. NULL matches any.
ALTER TABLE runs ADD COLUMN inputs TEXT;

-- Why it could not be started the last time, through no fault of its own.
ALTER TABLE runs ADD COLUMN obstacle TEXT;
