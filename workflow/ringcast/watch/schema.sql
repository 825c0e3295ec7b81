-- Times are UTC, as 2026-01-19 21:10:00. Rows of measurements and forecasts are only ever added.
-- A change here needs a new version in migrations.py, which also runs this on an older record.

-- A time has a row for each version of it, with the moment at which that was first seen.
CREATE TABLE IF NOT EXISTS field (time TEXT NOT NULL, seen TEXT NOT NULL, spacecraft TEXT,
    b REAL, bx REAL, by REAL, bz REAL);
CREATE TABLE IF NOT EXISTS plasma (time TEXT NOT NULL, seen TEXT NOT NULL, spacecraft TEXT,
    speed REAL, vx REAL, density REAL, temperature REAL);
CREATE TABLE IF NOT EXISTS dst (time TEXT NOT NULL, seen TEXT NOT NULL, dst REAL);
CREATE TABLE IF NOT EXISTS kp (time TEXT NOT NULL, seen TEXT NOT NULL, kp REAL);
CREATE INDEX IF NOT EXISTS field_by_time ON field (time);
CREATE INDEX IF NOT EXISTS plasma_by_time ON plasma (time);
CREATE INDEX IF NOT EXISTS dst_by_time ON dst (time);
CREATE INDEX IF NOT EXISTS kp_by_time ON kp (time);

-- `issued` is where the data ended, and `made` is by the clock. `valid` is time + lead_minutes.
CREATE TABLE IF NOT EXISTS forecasts (target TEXT, issued TEXT, lead_minutes INTEGER,
    made TEXT, time TEXT, valid TEXT, forecast REAL, q05 REAL, q95 REAL, persistence REAL,
    model TEXT NOT NULL DEFAULT 'ringcast',
    PRIMARY KEY (target, issued, lead_minutes, model)) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS chances (target TEXT, issued TEXT, lead_minutes INTEGER,
    level REAL, probability REAL, model TEXT NOT NULL DEFAULT 'ringcast',
    PRIMARY KEY (target, issued, lead_minutes, level, model)) WITHOUT ROWID;

-- The same, cumulative from the issue up to the lead time; and inputs outside the training range.
CREATE TABLE IF NOT EXISTS forecasts_by_then (target TEXT, issued TEXT, lead_minutes INTEGER,
    lowest REAL, lowest_q05 REAL, lowest_q95 REAL, outside_training TEXT,
    model TEXT NOT NULL DEFAULT 'ringcast',
    PRIMARY KEY (target, issued, lead_minutes, model)) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS chances_by_then (target TEXT, issued TEXT, lead_minutes INTEGER,
    level REAL, probability REAL, model TEXT NOT NULL DEFAULT 'ringcast',
    PRIMARY KEY (target, issued, lead_minutes, level, model)) WITHOUT ROWID;

-- Each version of DONKI's record of a CME, as JSON, and the outlooks of Dst and of Kp.
CREATE TABLE IF NOT EXISTS cmes (cme TEXT NOT NULL, seen TEXT NOT NULL, content TEXT NOT NULL);
CREATE INDEX IF NOT EXISTS cmes_by_name ON cmes (cme);
CREATE TABLE IF NOT EXISTS outlooks (issued TEXT, day INTEGER, level REAL, probability REAL,
    made TEXT, with_cmes INTEGER, PRIMARY KEY (made, day, level)) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS kp_outlooks (issued TEXT, day INTEGER, level REAL, probability REAL,
    made TEXT, with_cmes INTEGER, PRIMARY KEY (made, day, level)) WITHOUT ROWID;

CREATE TABLE IF NOT EXISTS alerts (id INTEGER PRIMARY KEY, content TEXT NOT NULL,
    tried TEXT, delivered TEXT);

-- What the next round must know, as JSON.
CREATE TABLE IF NOT EXISTS state (name TEXT PRIMARY KEY, value TEXT) WITHOUT ROWID;
