"""Measurements, and how much of them is known at each issue time, live or in a study."""

from collections.abc import Iterable
from datetime import timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.feed.clock import HOUR, ISSUE_EVERY, STEP, start_times
from ringcast.feed.quality_control.solar_wind import CheckedWind, check_wind
from ringcast.feed.travel import timed, wind_at_l1
from ringcast.series.blocks import as_observed
from ringcast.series.gaps import without_filling
from ringcast.series.grid import lowest_by_lead
from ringcast.series.kinds import FIELD, HOURLY_PREFIX, PLASMA
from ringcast.series.periods import index_means
from ringcast.targets import DST, SYMH, TARGETS, Target

OLDEST_INDEX = timedelta(days=28)
LONGEST_OUTAGE = timedelta(days=7)  # after which a replay issues nothing
# The earliest time at which a live index appears, after its bin began
APPEARS = {"dst": timedelta(minutes=35), "kp": timedelta(hours=3)}
STALE_WIND = timedelta(minutes=30)


class Feed(NamedTuple):
    """The solar wind and the indices for an operational model, labelled by each bin's start."""

    wind: pd.DataFrame  # after quality control, in 5-minute bins at L1
    indices: dict[str, pd.Series]  # by name; only the bins that were observed


def known_at(
    issued: pd.DatetimeIndex,
    index_delay: timedelta | None = None,
    indices: Iterable[Target] = TARGETS.values(),
) -> pd.DataFrame:
    """Find, for each issue time, the latest bin of `wind` and of each index that may be used.

    An index is known `index_delay` after its bin ends, or by default after its own delay.
    """
    known = pd.DataFrame({"wind": issued - STEP}, issued)
    for index in indices:
        delay = index.delay if index_delay is None else index_delay
        known[index.key] = issued - delay - index.step
    return known


def newest_observed(values: pd.Series, until: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Find the last bin that has a value, at or before each time; NaT if there is none."""
    starts = values.dropna().index.as_unit("ns")
    count = starts.searchsorted(until.as_unit("ns").fillna(pd.Timestamp.min), side="right")
    return pd.DatetimeIndex(np.append(np.datetime64("NaT", "ns"), starts)[count])


def newest_bins(feed: Feed, known: pd.DataFrame, name: str) -> pd.DatetimeIndex:
    """Find the start of an index's newest known bin at each issue time; NaT if none is recent."""
    newest = newest_observed(feed.indices[name], pd.DatetimeIndex(known[name]))
    return newest.where(known.index - newest <= OLDEST_INDEX)


def targets(
    feed: Feed, issued: pd.DatetimeIndex, index: Target, leads: list[timedelta]
) -> np.ndarray:
    """Look up the index at each lead time, as [issue time, lead]; NaN where it was not observed."""
    start = start_times(issued, index)
    return np.column_stack([feed.indices[index.key].reindex(start + lead) for lead in leads])


def lowest_targets(
    values: pd.Series, issued: pd.DatetimeIndex, index: Target, leads: list[timedelta]
) -> np.ndarray:
    """Find the minimum up to each lead time, from the bin in progress or the next 5 minutes."""
    first = timedelta(0) if index.step > STEP else index.step
    return lowest_by_lead(values, start_times(issued, index), leads, index.step, first)


def end_during_outage(
    end: pd.Timestamp, indices: dict[str, pd.Series], now: pd.Timestamp
) -> pd.Timestamp:
    """Move the `end` of the solar wind forward, if a live index shows that the feed has stalled."""
    times = [indices[key].index[-1] + APPEARS[key] for key in APPEARS if len(indices.get(key, []))]
    appeared = min(max(times, default=end), now)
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
    return known_at(times + STEP).assign(symh=pd.NaT)


def checked_wind(series: pd.DataFrame) -> CheckedWind:
    """Apply quality control to a study's 5-minute solar wind, with its gap filling undone."""
    wind = without_filling(series, FIELD + PLASMA).dropna(how="all")
    return check_wind(wind, wind.index)


def feed_of(series: pd.DataFrame) -> Feed:
    """Build a feed from a study's 5-minute solar wind and its indices."""
    indices = {index.key: index_means(series[index.key], index.step) for index in (DST, SYMH)}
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


def hourly_feed_in_blocks(series: pd.DataFrame, index: Target) -> Feed:
    """Build a feed from an hourly study of Kp. The solar wind stays hourly and at the Earth."""
    observed = as_observed(series, index, HOUR)[index.key]
    wind = without_filling(series, FIELD + PLASMA).astype(float)
    is_first_hour = observed.index == observed.index.floor(index.step)  # the others come later
    return Feed(wind, {index.key: observed[is_first_hour].dropna()})


def feed_at(hourly: Feed, issued: pd.DatetimeIndex) -> tuple[Feed, pd.DataFrame]:
    """Apply the clock and quality control to an hourly feed, as for a user's file of OMNI."""
    in_order = issued.unique().sort_values()
    records = hourly.wind[in_order[0] - OLDEST_INDEX : in_order[-1]]
    at_l1 = wind_at_l1(timed(records.assign(cadence_seconds=HOUR.total_seconds())), in_order)
    known = known_at(in_order).assign(wind=at_l1.newest_known)
    return hourly._replace(wind=at_l1.bins), known.loc[issued]
