-- Times are UTC, as 2026-01-19 21:10:00. Rows of measurements and forecasts are only ever added.

-- A time has a row for each version of it, with the moment at which that was first seen.
CREATE TABLE field (time TEXT NOT NULL, seen TEXT NOT NULL, spacecraft TEXT,
    b REAL, bx REAL, by REAL, bz REAL);
CREATE TABLE plasma (time TEXT NOT NULL, seen TEXT NOT NULL, spacecraft TEXT,
    speed REAL, vx REAL, density REAL, temperature REAL);
CREATE TABLE dst (time TEXT NOT NULL, seen TEXT NOT NULL, dst REAL);
CREATE INDEX field_by_time ON field (time);
CREATE INDEX plasma_by_time ON plasma (time);
CREATE INDEX dst_by_time ON dst (time);

-- `issued` is where the data ended, and `made` is by the clock. `valid` is time + lead_minutes.
CREATE TABLE forecasts (target TEXT, issued TEXT, lead_minutes INTEGER,
    made TEXT, time TEXT, valid TEXT, forecast REAL, q05 REAL, q95 REAL, persistence REAL,
    PRIMARY KEY (target, issued, lead_minutes)) WITHOUT ROWID;
CREATE TABLE chances (target TEXT, issued TEXT, lead_minutes INTEGER, level REAL, probability REAL,
    PRIMARY KEY (target, issued, lead_minutes, level)) WITHOUT ROWID;

CREATE TABLE alerts (id INTEGER PRIMARY KEY, content TEXT NOT NULL, tried TEXT, delivered TEXT);

-- What the next round must know, as JSON.
CREATE TABLE state (name TEXT PRIMARY KEY, value TEXT) WITHOUT ROWID;
