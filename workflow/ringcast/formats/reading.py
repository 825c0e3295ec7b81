"""The measurements read from each file, and those of all files together."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ringcast.formats.hints import Hints, plain
from ringcast.quantities import IN_GSE, WIND


@dataclass(frozen=True)
class Use:
    label: str
    role: str | None  # a quantity, a part of the time or "status"; None if it is not used
    missing: float  # share of the rows
    unit: str = ""
    frame: str = ""
    could_be: dict[str, bool] = field(default_factory=dict)  # by quantity: does the label hint?


@dataclass
class Reading:
    source: str
    format: str
    records: pd.DataFrame  # by time, in standard units. An IMF in GSE has the columns `IN_GSE`
    uses: list[Use]
    wind_at: str | None
    notes: list[str]
    left_out: list[str] = field(default_factory=list)  # why files that came with it gave nothing
    is_simulated: bool = False  # whether its file lies in a simulated archive

    @cached_property
    def cadence(self) -> pd.Timedelta | None:
        """The median time from one row to the next."""
        steps = np.diff(self.records.index.to_numpy())
        steps = steps[steps > np.timedelta64(0, "s")]
        if not len(steps):
            return None
        middle = (len(steps) - 1) // 2
        return pd.Timedelta(np.partition(steps, middle)[middle])

    @property
    def has_wind(self) -> bool:
        return bool(set(self.records) & {*WIND, *IN_GSE})


def _joined(readings: list[Reading]) -> pd.DataFrame:
    """Join all records that hold a measurement, by time, and add two columns.

    `at_l1` is 1 for solar wind at L1, 0 at the Earth and NaN if unknown. `cadence_seconds` is
    the length of time that the record stands for.
    """
    tables = []
    for reading in readings:
        at_l1 = {"l1": 1, "earth": 0, None: np.nan}[reading.wind_at]
        seconds = reading.cadence.total_seconds() if reading.cadence else 0
        is_measured = reading.records.notna().any(axis=1)
        measured = reading.records if is_measured.all() else reading.records[is_measured]
        tables.append(measured.assign(at_l1=np.float32(at_l1), cadence_seconds=np.float32(seconds)))
    return in_order(pd.concat(tables))


def in_order(records: pd.DataFrame) -> pd.DataFrame:
    """Sort the records by time, without a copy if they are already in order."""
    return records if records.index.is_monotonic_increasing else records.sort_index(kind="stable")


@dataclass
class Measurements:
    """The readings of all files. Each joined table is computed once, when it is first needed."""

    readings: list[Reading]
    hints: Hints = field(default_factory=Hints)
    origin: list[str] = field(default_factory=list)  # notes on files that ringcast fetched

    @property
    def is_simulated(self) -> bool:
        return any(reading.is_simulated for reading in self.readings)

    @cached_property
    def records(self) -> pd.DataFrame:
        return _joined(self.readings)

    @cached_property
    def wind(self) -> pd.DataFrame:
        """The solar wind's `records`, at its own cadence, whatever else a file holds."""
        only_wind = []
        for reading in self.readings:
            wind = reading.records.filter([*WIND, *IN_GSE]).dropna(how="all")
            only_wind.append(replace(reading, records=wind))
        return _joined(only_wind)

    def values_of(self, quantity: str) -> pd.Series:
        """Join a quantity's values from every file that has it, in the files' order."""
        none = pd.Series(index=pd.DatetimeIndex([], dtype="datetime64[ns]"), dtype=float)
        tables = [reading.records for reading in self.readings]
        found = [table[quantity] for table in tables if quantity in table]
        return pd.concat([none, *found]).rename(quantity)

    @property
    def notes(self) -> list[str]:
        """List each reading's notes, and one for each mapped label that no table has."""
        readings = self.readings
        notes = [f"{reading.source}: {note}" for reading in readings for note in reading.notes]
        notes += [f"{cause}. It was left out." for each in readings for cause in each.left_out]
        labels = {plain(use.label) for reading in readings for use in reading.uses}
        for label in self.hints.columns:
            if plain(label) not in labels:
                notes.append(f"No column is labelled '{label}', so it was not mapped.")
        return self.origin + notes

    def suggestion(self, quantity: str) -> str:
        """Name the unused columns that might be this quantity, in a sentence. Empty if none."""
        uses = [use for each in self.readings for use in each.uses if quantity in use.could_be]
        hinted = [use for use in uses if use.could_be[quantity]]
        labels = list(dict.fromkeys(use.label for use in hinted + uses))[:6]
        if not labels:
            return ""
        listed = ", ".join(f"'{label}'" for label in labels)
        mapping = self.hints.how_to_map(labels[0], quantity)
        return f"Unused columns that might be {quantity}: {listed}. Name one with {mapping}."
