"""A forecast, with what is needed to show and to explain it."""

from dataclasses import dataclass
from datetime import timedelta

import pandas as pd

from ringcast.feed.clock import INDEX_STEPS, STEP
from ringcast.feed.known import Feed, newest_bins
from ringcast.models.base import Model
from ringcast.models.realtime import RealtimeModel

RECENT = timedelta(hours=24)
OUTSIDE = "outside_training"  # the column that names the inputs outside the model's range
INPUTS = ["bz", "by", "speed", "density", "temperature"]


@dataclass
class ArchiveOutcome:
    """Of a model that forecasts from the rows of a series."""

    table: pd.DataFrame
    model: Model  # of the newest forecast
    series: pd.DataFrame
    measured: pd.DataFrame  # the series before its gaps were filled
    notes: list[str]

    @property
    def time(self) -> pd.Timestamp:
        """The time from which the newest forecast starts."""
        return self.table["time"].max()

    def newest_rows(self) -> pd.DataFrame:
        return self.table[self.table["time"] == self.time]

    def inputs(self) -> pd.DataFrame:
        """For each input, its newest bin, and the share of the last day's bins that have it."""
        past = self.measured.loc[: self.time]
        names = [self.model.task.target, *INPUTS]
        rows = [_state(past[name], self.time, self.model.task.step) for name in names]
        return pd.DataFrame(rows, names)


@dataclass
class RealtimeOutcome:
    """Of a real-time model."""

    table: pd.DataFrame
    model: RealtimeModel
    feed: Feed
    known: pd.DataFrame
    set_aside: pd.DataFrame
    notes: list[str]

    @property
    def time(self) -> pd.Timestamp:
        """The moment of issue of the newest forecast."""
        return self.known.index[-1]

    def newest_rows(self) -> pd.DataFrame:
        return self.table[self.table["issued"] == self.time]

    def inputs(self) -> pd.DataFrame:
        """As for `ArchiveOutcome`, of what was known and sound."""
        known = self.known.iloc[-1:]
        rows = {}
        for name in dict.fromkeys([self.model.task.target, "dst"]):
            (newest,) = newest_bins(self.feed, known, name)
            values = self.feed.indices[name]
            rows[name] = _state(values[values.index <= newest], self.time, INDEX_STEPS[name])
        newest_bin = known["wind"].iloc[0]
        for name in INPUTS:
            rows[name] = _state(self.feed.wind.loc[:newest_bin, name], self.time - STEP, STEP)
        return pd.DataFrame(rows.values(), rows.keys())


Outcome = ArchiveOutcome | RealtimeOutcome


def _state(past: pd.Series, time: pd.Timestamp, step: timedelta) -> dict[str, object]:
    last_day = past[past.index > time - RECENT]
    return {"newest": past.last_valid_index(), "share": last_day.count() / (RECENT // step)}
