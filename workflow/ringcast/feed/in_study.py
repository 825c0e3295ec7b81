"""A study's series as a feed, and what is known of it at each moment."""

import pandas as pd

from ringcast.feed.clock import STEP
from ringcast.feed.known import INDEX_DELAY, Feed, index_bins, known_at
from ringcast.feed.screen import Screened, screen
from ringcast.series.gaps import without_filling
from ringcast.series.kinds import FIELD, HOURLY_PREFIX, PLASMA


def known_in_study(times: pd.DatetimeIndex) -> pd.DataFrame:
    """As each of these bins ends. Dst comes late and SYM-H never, as in the live feed."""
    return known_at(times + STEP, INDEX_DELAY).assign(symh=pd.NaT)


def screened_wind(series: pd.DataFrame) -> Screened:
    """A study's 5-minute wind as it was measured, through the screen."""
    wind = without_filling(series, FIELD + PLASMA).dropna(how="all")
    return screen(wind, wind.index)


def feed_of(series: pd.DataFrame) -> Feed:
    """A study's 5-minute wind, and its indices."""
    indices = {name: index_bins(series[name], name) for name in ("dst", "symh")}
    return Feed(screened_wind(series).wind, indices)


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
