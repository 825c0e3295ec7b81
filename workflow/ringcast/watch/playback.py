"""A feed in NOAA's form, played from tables."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from pathlib import Path

import pandas as pd

from ringcast.feed.known import APPEARS
from ringcast.forecasting.live import DST, FIELD, KP, PLASMA, WEEK
from ringcast.simulate.cme_reports import Record, records_of, submitted
from ringcast.simulate.weather import activity, simulate
from ringcast.storage.files import write_text

WIND_DELAY = timedelta(minutes=3)
CMES = "CME"  # DONKI's path, less its query
DAY = timedelta(days=1)
LABELS = {  # NOAA's label for each of ringcast's columns
    FIELD: {"b": "bt", "bx": "bx_gsm", "by": "by_gsm", "bz": "bz_gsm"},
    PLASMA: {name: f"proton_{name}" for name in ("speed", "density", "temperature")},
    WEEK: {name: name for name in ("speed", "density", "temperature", "bx", "by", "bz")}
    | {"b": "bt"},
}


@dataclass
class Playback:
    wind: pd.DataFrame  # every minute, at L1
    index: pd.Series  # whose hourly means are Dst
    spacecraft: str = "a simulation"
    cmes: Sequence[Record] = ()  # as DONKI has them

    @cached_property
    def kp(self) -> pd.Series:
        """Kp as simulated from the solar wind, by the start of its block."""
        return activity(self.wind)["kp"].resample("3h").first().round(2).dropna()

    def rows(self, path: str, now: pd.Timestamp) -> list:
        """Build the JSON of one of the feed's files, as it is at `now`."""
        if path == CMES:
            return [cme for cme in self.cmes if now - 7 * DAY <= submitted(cme) <= now]
        if path == DST:
            return self._dst(now)
        if path == KP:
            ended = self.kp[now - 7 * DAY : now - APPEARS["kp"]]
            return _with_time_tag(ended.to_frame("Kp")).to_dict("records")
        start = now - (7 * DAY if path == WEEK else DAY)
        wind = self.wind.loc[start : now - WIND_DELAY, list(LABELS[path])].dropna(how="all")
        table = _with_time_tag(wind.rename(columns=LABELS[path]))
        if path == WEEK:
            return [list(table), *json.loads(table.to_json(orient="values"))]
        table = table.assign(active=True, source=self.spacecraft, overall_quality=0)
        return json.loads(table[::-1].to_json(orient="records"))

    def write(self, folder: Path, now: pd.Timestamp) -> None:
        for path in (FIELD, PLASMA, WEEK, DST, KP, CMES):
            write_text(folder / path, json.dumps(self.rows(path, now)))

    def _dst(self, now: pd.Timestamp) -> list:
        """Build the rows of Dst. The newest hour is a partial mean, which later answers revise."""
        known = self.index[(now - 7 * DAY).floor("h") : now - APPEARS["dst"]]
        hours = known.resample("h").mean().round().dropna()
        return _with_time_tag(hours.to_frame("dst")).to_dict("records")


def simulated_playback(days: int, seed: int) -> tuple[Playback, list[pd.Timestamp]]:
    """Simulate the first days of a year, and list when each of their shocks passes L1."""
    table, eruptions = simulate(2001, 1, seed)
    table = table[: table.index[0] + days * DAY]
    shocks = [each.arrival for each in eruptions if each.arrival < table.index[-1]]
    cmes = records_of(eruptions[: len(shocks)], table.index, seed)
    return Playback(by_the_minute(table), table["symh"], cmes=cmes), shocks


def by_the_minute(simulated: pd.DataFrame) -> pd.DataFrame:
    """Interpolate the simulated solar wind to every minute."""
    return simulated.drop(columns="symh").asfreq("min").interpolate().round(2)


def _with_time_tag(table: pd.DataFrame) -> pd.DataFrame:
    tags = table.index.to_numpy().astype("datetime64[s]").astype(str)
    return table.set_axis(pd.Index(tags, name="time_tag")).reset_index()
