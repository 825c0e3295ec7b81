"""What a real-time model is, and what it is given in a study."""

from abc import abstractmethod
from collections.abc import Sequence

import pandas as pd

from ringcast.building_blocks.interface import Forecast, Model
from ringcast.building_blocks.realtime.feed import INDEX_DELAY, Feed, index_bins, known_at
from ringcast.building_blocks.ring_current.features import without_filling
from ringcast.series.kinds import HOURLY_PREFIX
from ringcast.series.screen import FIELD, PLASMA, STEP, Screened, screen


class RealtimeModel(Model):
    """Forecasts at any moment, from the wind up to then and from indices of any age."""

    undoes_gap_filling = True
    # Where it takes any threshold, it also gives the chance of each of these, in `chance_column`.
    further_thresholds: Sequence[float] = ()

    @abstractmethod
    def issue(self, feed: Feed, known: pd.DataFrame) -> Forecast:
        """A forecast for each moment of `known`, from no later bins than it allows."""

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        """Issued as each of these bins ends."""
        return self.issue(feed_of(series), known_in_study(times))


def chance_column(threshold: float) -> str:
    return f"probability of {threshold}"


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
