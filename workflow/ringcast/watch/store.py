"""The watcher's record: one SQLite file, with the tables of schema.sql."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.storage.files import check_version
from ringcast.watch.migrations import RECORD_VERSION, migration

FILE_NAME = "watch.sqlite"
SCHEMA = Path(__file__).with_name("schema.sql")
QUANTITIES = {
    "field": ["b", "bx", "by", "bz"],
    "plasma": ["speed", "vx", "density", "temperature"],
    "dst": ["dst"],
    "kp": ["kp"],
}
OUTLOOK_TABLES = {"dst": "outlooks", "kp": "kp_outlooks"}
TIME_COLUMNS = ["time", "seen", "issued", "made", "valid"]
TIME_FORMAT = "%Y-%m-%d %H:%M:%S"
END_OF_TIME = pd.Timestamp.max


class Store:
    """The watcher's database. Writes inside `with store.connection:` are one transaction."""

    def __init__(self, path: Path, as_copy: bool = False):
        """Open the record. A temporary copy neither migrates the file nor holds up its watcher."""
        self.path = path
        try:
            self.connection = sqlite3.connect("" if as_copy else path)
            if as_copy:
                with closing(
                    sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)
                ) as file:
                    file.backup(self.connection)
            with self.connection:  # which undoes a migration that fails
                self._create_or_migrate()
        except sqlite3.Error as error:
            raise RingcastError(f"Cannot open {path}: {error}. It was left as it is.") from error

    def _create_or_migrate(self) -> None:
        tables = self._table_names()
        version = self.value("PRAGMA user_version")
        if tables:
            check_version(self.path, version, RECORD_VERSION)
        if version != RECORD_VERSION:
            self.connection.executescript(migration(version, tables, SCHEMA.read_text()))

    def _table_names(self) -> list[str]:
        return list(self.table("SELECT name FROM sqlite_master WHERE type = 'table'")["name"])

    def close(self) -> None:
        self.connection.close()

    def execute(self, statement: str, *values: Any) -> sqlite3.Cursor:
        """Run a statement, with any times among the values converted to their stored form."""
        stored = [text_of(each) if isinstance(each, pd.Timestamp) else each for each in values]
        return self.connection.execute(statement, stored)

    def value(self, statement: str, *values: Any) -> Any:
        """Run a query, and return its first cell, or None."""
        rows = self.execute(statement, *values).fetchall()
        return rows[0][0] if rows else None

    def table(self, statement: str, *values: Any) -> pd.DataFrame:
        cursor = self.execute(statement, *values)
        table = pd.DataFrame(cursor.fetchall(), columns=[each[0] for each in cursor.description])
        for name in table.columns.intersection(TIME_COLUMNS):
            table[name] = pd.to_datetime(table[name], format=TIME_FORMAT).dt.as_unit("ns")
        return table

    def add(self, name: str, rows: pd.DataFrame) -> None:
        """Insert rows. One whose key is already there is left out, so nothing is ever rewritten."""
        times = rows.columns.intersection(TIME_COLUMNS)
        rows = rows.assign(**{each: rows[each].dt.strftime(TIME_FORMAT) for each in times})
        places = ", ".join("?" * len(rows.columns))
        statement = f"INSERT OR IGNORE INTO {name} ({', '.join(rows.columns)}) VALUES ({places})"
        cells = rows.astype(object).where(rows.notna(), None)
        self.connection.executemany(statement, cells.to_numpy().tolist())

    def measurements(self, name: str, since: pd.Timestamp, until: pd.Timestamp) -> pd.DataFrame:
        """Read the last version of each of this table's quantities, indexed by time."""
        rows = f"SELECT time, {', '.join(QUANTITIES[name])} FROM {name} WHERE time BETWEEN ? AND ?"
        versions = self.table(f"{rows} ORDER BY time, rowid", since, until)
        return versions.set_index("time").astype(float).groupby("time").last()

    def hourly_means(self, name: str, since: pd.Timestamp, until: pd.Timestamp) -> pd.DataFrame:
        """Average a table's quantities by the hour, over all versions. It is light on memory."""
        means = ", ".join(f"avg({quantity}) AS {quantity}" for quantity in QUANTITIES[name])
        hours = f"SELECT substr(time, 1, 13) || ':00:00' AS time, {means} FROM {name}"
        rows = self.table(f"{hours} WHERE time >= ? AND time < ? GROUP BY 1", since, until)
        return rows.set_index("time").astype(float)

    def newest(self, name: str, quantity: str, until: pd.Timestamp = END_OF_TIME) -> pd.Timestamp:
        """Find the last time that has this quantity, or NaT."""
        times = f"SELECT time FROM {name} WHERE {quantity} NOT NULL AND time <= ?"
        return pd.Timestamp(self.value(f"{times} ORDER BY time DESC LIMIT 1", until))

    def recall(self, name: str) -> Any:
        """Read what `remember` last stored under this name, or None."""
        return json.loads(self.value("SELECT value FROM state WHERE name = ?", name) or "null")

    def remember(self, name: str, value: Any) -> None:
        self.execute("REPLACE INTO state VALUES (?, ?)", name, json.dumps(value))


def text_of(time: pd.Timestamp) -> str:
    return time.strftime(TIME_FORMAT)
