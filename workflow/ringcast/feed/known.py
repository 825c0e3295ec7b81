"""Measurements, and how much of them is known at each issue time, live or in a study."""

from datetime import timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.feed.clock import INDEX_STEPS, ISSUE_EVERY, STEP, start_times
from ringcast.feed.quality_control.solar_wind import CheckedWind, check_wind
from ringcast.series.gaps import without_filling
from ringcast.series.grid import lowest_by_lead
from ringcast.series.kinds import FIELD, HOURLY_PREFIX, PLASMA
from ringcast.series.periods import index_means

OLDEST_INDEX = timedelta(days=28)
INDEX_DELAY = timedelta(minutes=30)  # from the end of a bin until it is published, by default
LONGEST_OUTAGE = timedelta(days=7)  # after which a replay issues nothing
DST_APPEARS = timedelta(minutes=35)  # at the earliest, after its hour began
STALE_WIND = timedelta(minutes=30)


class Feed(NamedTuple):
    """The solar wind and the indices for an operational model, labelled by each bin's start."""

    wind: pd.DataFrame  # after quality control, in 5-minute bins at L1
    indices: dict[str, pd.Series]  # by name; only the bins that were observed


def known_at(issued: pd.DatetimeIndex, index_delay: timedelta) -> pd.DataFrame:
    """Find, for each issue time, the latest bin of `wind`, `dst` and `symh` that may be used."""
    known = pd.DataFrame({"wind": issued - STEP}, issued)
    for name, step in INDEX_STEPS.items():
        known[name] = issued - index_delay - step
    return known


def index_bins(values: pd.Series, name: str) -> pd.Series:
    return index_means(values, INDEX_STEPS[name])


def newest_observed(values: pd.Series, until: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Find the last bin that has a value, at or before each time; NaT if there is none."""
    starts = values.dropna().index.as_unit("ns")
    count = starts.searchsorted(until.as_unit("ns").fillna(pd.Timestamp.min), side="right")
    return pd.DatetimeIndex(np.append(np.datetime64("NaT", "ns"), starts)[count])


def newest_bins(feed: Feed, known: pd.DataFrame, name: str) -> pd.DatetimeIndex:
    """Find the start of an index's newest known bin at each issue time; NaT if none is recent."""
    newest = newest_observed(feed.indices[name], pd.DatetimeIndex(known[name]))
    return newest.where(known.index - newest <= OLDEST_INDEX)


def targets(feed: Feed, issued: pd.DatetimeIndex, name: str, leads: list[timedelta]) -> np.ndarray:
    """Look up the index at each lead time, as [issue time, lead]; NaN where it was not observed."""
    start = start_times(issued, name)
    return np.column_stack([feed.indices[name].reindex(start + lead) for lead in leads])


def lowest_targets(
    index: pd.Series, issued: pd.DatetimeIndex, name: str, leads: list[timedelta]
) -> np.ndarray:
    """Find the minimum up to each lead time, from Dst's current hour or from SYM-H's next bin."""
    step = INDEX_STEPS[name]
    first = timedelta(0) if name == "dst" else step
    return lowest_by_lead(index, start_times(issued, name), leads, step, first)


def end_during_outage(end: pd.Timestamp, dst: pd.Series, now: pd.Timestamp) -> pd.Timestamp:
    """Move the `end` of the solar wind forward, if a live Dst shows that the feed has stalled."""
    if dst.empty:
        return end
    appeared = min(dst.index[-1] + DST_APPEARS, now)
    return appeared.floor("min") if appeared - end > STALE_WIND else end


def quarter_hours(
    wind: pd.DataFrame, indices: dict[str, pd.Series], end: pd.Timestamp
) -> pd.DatetimeIndex:
    """List the issue times up to `end`, skipping long outages, such as one before a stray date."""
    ends = pd.DatetimeIndex(wind.loc[wind["bz"].notna(), "end"])
    measured = ends.append([values.index for values in indices.values()]).as_unit("ns")
    days = np.unique(measured.floor("D"))
    quarters = pd.timedelta_range(0, LONGEST_OUTAGE, freq=ISSUE_EVERY).to_numpy()
    moments = pd.DatetimeIndex(np.unique(np.add.outer(days, quarters))).as_unit("ns")
    moments = moments[(moments >= ends.min()) & (moments <= end)]
    if moments.empty:
        raise RingcastError(f"The solar wind ends at {end}, before the first quarter hour is over.")
    return moments


def known_in_study(times: pd.DatetimeIndex) -> pd.DataFrame:
    """Find what is known as each bin ends. Dst comes late and SYM-H never, as in the live feed."""
    return known_at(times + STEP, INDEX_DELAY).assign(symh=pd.NaT)


def checked_wind(series: pd.DataFrame) -> CheckedWind:
    """Apply quality control to a study's 5-minute solar wind, with its gap filling undone."""
    wind = without_filling(series, FIELD + PLASMA).dropna(how="all")
    return check_wind(wind, wind.index)


def feed_of(series: pd.DataFrame) -> Feed:
    """Build a feed from a study's 5-minute solar wind and its indices."""
    indices = {name: index_bins(series[name], name) for name in ("dst", "symh")}
    return Feed(checked_wind(series).wind, indices)


def hourly_table(series: pd.DataFrame) -> pd.DataFrame:
    """Extract a study's hourly solar wind at the Earth, and Dst."""
    hours = series[series.index.minute == 0]
    wind = {name: hours[HOURLY_PREFIX + name] for name in FIELD + PLASMA}
    return pd.DataFrame(wind | {"dst": hours["dst"]}, dtype=float)


def hourly_feed_of(series: pd.DataFrame) -> Feed:
    """Build a feed from a study's Dst and its solar wind, which stays hourly and at the Earth."""
    table = hourly_table(series)
    dst = table.pop("dst").dropna()
    return Feed(table, {"dst": dst, "symh": dst[:0]})
