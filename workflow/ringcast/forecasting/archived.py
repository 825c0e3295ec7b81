"""The archives' measurements for a date, for a user who names no files."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import timedelta
from pathlib import Path, PurePosixPath

import pandas as pd

from ringcast.downloads.products import LONGEST_LAG, PRODUCTS
from ringcast.downloads.user_cache import UserCache
from ringcast.errors import NothingToRead, RingcastError
from ringcast.forecasting.request import utc_now
from ringcast.formats.any_file import read_files
from ringcast.formats.hints import Hints
from ringcast.formats.readers import reader
from ringcast.formats.reading import Measurements, Reading
from ringcast.quantities import IN_GSE, WIND

HOURLY = "omni_hourly"
WITH_SYMH = "omni_5min"
CMES = "donki_cmes"
FINE_SOURCES = {  # in order of preference
    "ACE's solar wind at L1": ["ace_field", "ace_plasma"],
    "OMNI's 5-minute solar wind": [WITH_SYMH],
}
WIND_COLUMNS = [*WIND, *IN_GSE]
LONGEST_GAP = timedelta(hours=3)  # in fine solar wind that replaces the hourly
NEWEST_WITHIN = timedelta(hours=1)
DAY = timedelta(days=1)


class Archives:
    """The measurements for issue times from `first` to `last`, and for the `later` days after."""

    def __init__(
        self,
        first: pd.Timestamp,
        last: pd.Timestamp,
        later: timedelta,
        mirror: str | Path | None,
        say: Callable[[str], None] = lambda text: None,
    ):
        self.first = first
        self.last = last
        self.until = last + later
        self.cache = UserCache(str(mirror) if mirror else None, reader, say)
        self.used: list[str] = []
        self.notes: list[str] = []

    def hourly(self, history: timedelta) -> list[Reading]:
        """Read hourly OMNI. It is an error if that has nothing for the issue times."""
        readings = self._read(HOURLY, history)
        self.used.append("OMNI's hourly data")
        measured = Measurements(readings).values_of("bz").dropna().index
        is_recent = self.last > utc_now() - LONGEST_LAG
        lag = "OMNI lags behind the present by weeks"
        if not any(
            each.records[self.first - DAY : self.last].notna().any().any() for each in readings
        ):
            causes = [*self.cache.outages.values(), *self.notes]
            advice = "Name your own files, or a copy of the archives with --mirror."
            if is_recent:
                advice = f"{lag}. For the last days use --live, or name your own files."
            raise RingcastError(
                " ".join([f"OMNI has no data for {self._period}.", *map(_sentence, causes), advice])
            )
        if is_recent:
            ends = f", and its IMF ends at {measured.max():%Y-%m-%d %H:%M}" if len(measured) else ""
            self.notes.append(f"{lag}{ends}. Its recent values are provisional.")
        return readings

    def symh(self, history: timedelta) -> list[Reading]:
        readings = _with_columns(self._read(WITH_SYMH, history), ["symh"])
        self.used += ["OMNI's SYM-H"] if readings else []
        return readings

    def fine_wind(self, history: timedelta, is_unbroken: bool) -> list[Reading]:
        """Read solar wind at 5 minutes or finer, from the first source that has any.

        A forecast uses hourly wind only before fine wind begins. So with `is_unbroken`, the fine
        wind is cut to the stretch without a long gap that leads up to the last issue time.
        """
        for name, products in FINE_SOURCES.items():
            ends = [PRODUCTS[product].covers_until for product in products]
            if any(end and end < self.last.date() for end in ends):
                continue
            found = [each for product in products for each in self._read(product, history)]
            readings = _with_columns(found, WIND_COLUMNS)
            if is_unbroken:
                readings = _between(readings, _unbroken_from(readings, self.last), self.until)
            if any(len(each.records[self.first - DAY : self.last]) for each in readings):
                since = min(each.records.index[0] for each in readings)
                self.used.append(f"{name} from {since:%Y-%m-%d %H:%M}")
                return readings
        return []

    def cme_files(self, history: timedelta) -> list[Path]:
        paths = self._files(CMES, self.first - history, self.last)
        self.used += ["DONKI's CMEs"] if paths else []
        return paths

    def measurements(self, readings: list[Reading], hints: Hints) -> Measurements:
        """Gather the readings, with notes on where they came from."""
        cache = self.cache
        source = f"the mirror {cache.mirror}" if cache.mirror else "NASA's archives"
        origin = [
            f"Used: {'; '.join(self.used)}. The files are from {source}, and are kept in "
            f"{cache.folder}.",
            *(f"{cause}. Only what was cached is used." for cause in cache.outages.values()),
            *cache.notes,
            *self.notes,
        ]
        readings = [replace(reading, is_simulated=cache.is_simulated) for reading in readings]
        return Measurements(readings, hints, origin)

    @property
    def _period(self) -> str:
        days = dict.fromkeys(f"{time:%Y-%m-%d}" for time in (self.first, self.last))
        return " to ".join(days)

    def _files(self, product: str, since: pd.Timestamp, until: pd.Timestamp) -> list[Path]:
        files = self.cache.files(product, since.date(), until.date())
        needed = PRODUCTS[product].paths(since.date(), self.last.date())
        absent = [PurePosixPath(each).name for each in files if each in needed and not files[each]]
        if absent and product in (HOURLY, CMES):  # the others often lack days
            self.notes.append(
                f"Of {PRODUCTS[product].name}, these are missing: {', '.join(absent)}."
            )
        return list(filter(None, files.values()))

    def _read(self, product: str, history: timedelta) -> list[Reading]:
        since = self.first - history
        readings = []
        for path in self._files(product, since, self.until):
            try:
                found = read_files([path], Hints())
            except NothingToRead:  # it holds only fill values
                continue
            readings += [replace(each, source=path.name, uses=[]) for each in found]
        return _between(readings, since, self.until)


def without_wind(readings: list[Reading]) -> list[Reading]:
    """Keep only the indices."""
    columns = {name for each in readings for name in each.records}
    return _with_columns(readings, columns - set(WIND_COLUMNS))


def _with_columns(readings: list[Reading], columns: Iterable[str]) -> list[Reading]:
    kept = [replace(each, records=each.records.filter(sorted(columns))) for each in readings]
    return [each for each in kept if each.records.notna().any().any()]


def _between(readings: list[Reading], since: pd.Timestamp, until: pd.Timestamp) -> list[Reading]:
    cut = [replace(each, records=each.records[since:until]) for each in readings]
    return [each for each in cut if len(each.records)]


def _unbroken_from(readings: list[Reading], last: pd.Timestamp) -> pd.Timestamp:
    """Find since when both Bz and the speed have had no long gap. Never, if they end early."""
    starts = []
    for name in ("bz", "speed"):
        times = Measurements(readings).values_of(name).dropna().index.sort_values()
        times = times[times <= last]
        if times.empty or last - times[-1] > NEWEST_WITHIN:
            return pd.Timestamp.max
        starts += [times[0], *times[times.diff() > LONGEST_GAP]]
    return max(starts)


def _sentence(text: str) -> str:
    return f"{text.rstrip('.')}."
