"""Measurements, and how much of them is known at each moment of issue, live or in a study."""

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
LONGEST_SILENCE = timedelta(days=7)  # after which a replay issues nothing
DST_APPEARS = timedelta(minutes=35)  # at the earliest, after its hour began
STALE_WIND = timedelta(minutes=30)


class Feed(NamedTuple):
    """Each is labelled by the start of its bin."""

    wind: pd.DataFrame  # screened, in 5-minute bins at L1
    indices: dict[str, pd.Series]  # by name; only the bins that were observed


def known_at(issued: pd.DatetimeIndex, index_delay: timedelta) -> pd.DataFrame:
    """By moment of issue, the latest bin of the `wind`, `dst` and `symh` that may be used."""
    known = pd.DataFrame({"wind": issued - STEP}, issued)
    for name, step in INDEX_STEPS.items():
        known[name] = issued - index_delay - step
    return known


def index_bins(values: pd.Series, name: str) -> pd.Series:
    """The mean of each of this index's bins that was observed."""
    return index_means(values, INDEX_STEPS[name])


def newest_observed(values: pd.Series, until: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The last bin that has a value, at or before each time; NaT if there is none."""
    starts = values.dropna().index.as_unit("ns")
    count = starts.searchsorted(until.as_unit("ns").fillna(pd.Timestamp.min), side="right")
    return pd.DatetimeIndex(np.append(np.datetime64("NaT", "ns"), starts)[count])


def newest_bins(feed: Feed, known: pd.DataFrame, name: str) -> pd.DatetimeIndex:
    """The start of an index's newest known bin at each moment; NaT if none is recent enough."""
    newest = newest_observed(feed.indices[name], pd.DatetimeIndex(known[name]))
    return newest.where(known.index - newest <= OLDEST_INDEX)


def targets(feed: Feed, issued: pd.DatetimeIndex, name: str, leads: list[timedelta]) -> np.ndarray:
    """The index at each lead, as [moment, lead]; NaN where it was not observed."""
    start = start_times(issued, name)
    return np.column_stack([feed.indices[name].reindex(start + lead) for lead in leads])


def lowest_targets(
    index: pd.Series, issued: pd.DatetimeIndex, name: str, leads: list[timedelta]
) -> np.ndarray:
    """The lowest up to each lead: from Dst's hour in progress, or from SYM-H's next bin."""
    step = INDEX_STEPS[name]
    first = timedelta(0) if name == "dst" else step
    return lowest_by_lead(index, start_times(issued, name), leads, step, first)


def during_an_outage(end: pd.Timestamp, dst: pd.Series, now: pd.Timestamp) -> pd.Timestamp:
    """A live Dst that goes on after the wind has stopped shows that it is later by now."""
    if dst.empty:
        return end
    appeared = min(dst.index[-1] + DST_APPEARS, now)
    return appeared.floor("min") if appeared - end > STALE_WIND else end


def quarter_hours(
    wind: pd.DataFrame, indices: dict[str, pd.Series], end: pd.Timestamp
) -> pd.DatetimeIndex:
    """From the first wind to `end`, but not through long silences, such as before a stray date."""
    ends = pd.DatetimeIndex(wind.loc[wind["bz"].notna(), "end"])
    heard = ends.append([values.index for values in indices.values()]).as_unit("ns")
    days = np.unique(heard.floor("D"))
    quarters = pd.timedelta_range(0, LONGEST_SILENCE, freq=ISSUE_EVERY).to_numpy()
    moments = pd.DatetimeIndex(np.unique(np.add.outer(days, quarters))).as_unit("ns")
    moments = moments[(moments >= ends.min()) & (moments <= end)]
    if moments.empty:
        raise RingcastError(f"The wind ends at {end}, before its first quarter of an hour does.")
    return moments


def known_in_study(times: pd.DatetimeIndex) -> pd.DataFrame:
    """As each of these bins ends. Dst comes late and SYM-H never, as in the live feed."""
    return known_at(times + STEP, INDEX_DELAY).assign(symh=pd.NaT)


def checked_wind(series: pd.DataFrame) -> CheckedWind:
    """A study's 5-minute wind as it was measured, through the screen."""
    wind = without_filling(series, FIELD + PLASMA).dropna(how="all")
    return check_wind(wind, wind.index)


def feed_of(series: pd.DataFrame) -> Feed:
    """A study's 5-minute wind, and its indices."""
    indices = {name: index_bins(series[name], name) for name in ("dst", "symh")}
    return Feed(checked_wind(series).wind, indices)


def hourly_table(series: pd.DataFrame) -> pd.DataFrame:
    """A study's hourly wind at the Earth, and Dst."""
    hours = series[series.index.minute == 0]
    wind = {name: hours[HOURLY_PREFIX + name] for name in FIELD + PLASMA}
    return pd.DataFrame(wind | {"dst": hours["dst"]}, dtype=float)


def hourly_feed_of(series: pd.DataFrame) -> Feed:
    """A study's hourly wind, still in hours and at the Earth, and Dst."""
    table = hourly_table(series)
    dst = table.pop("dst").dropna()
    return Feed(table, {"dst": dst, "symh": dst[:0]})
