"""Measurements, and how much of them is known at each moment of issue."""

from datetime import timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.series.screen import STEP

INDEX_STEPS = {"dst": timedelta(hours=1), "symh": STEP}
OLDEST_INDEX = timedelta(days=28)
INDEX_DELAY = timedelta(minutes=30)  # from the end of a bin until it is published, by default
ISSUE_EVERY = timedelta(minutes=15)  # in a replay and in a study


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
    observed = values.dropna().astype(float)
    return observed.groupby(observed.index.floor(INDEX_STEPS[name])).mean()


def newest_bins(feed: Feed, known: pd.DataFrame, name: str) -> pd.DatetimeIndex:
    """The start of an index's newest known bin at each moment; NaT if none is recent enough."""
    starts = feed.indices[name].index.as_unit("ns")
    count = starts.searchsorted(known[name].fillna(pd.Timestamp.min).to_numpy(), side="right")
    newest = pd.DatetimeIndex(np.append(np.datetime64("NaT", "ns"), starts)[count])
    return newest.where(known.index - newest <= OLDEST_INDEX)


def start_times(issued: pd.DatetimeIndex, name: str) -> pd.DatetimeIndex:
    """The `time` from which leads count: Dst's hour in progress, or the newest bin of wind."""
    if name == "dst":
        return issued.floor(INDEX_STEPS[name])
    return issued.ceil(STEP) - STEP


def targets(feed: Feed, issued: pd.DatetimeIndex, name: str, leads: list[timedelta]) -> np.ndarray:
    """The index at each lead, as [moment, lead]; NaN where it was not observed."""
    start = start_times(issued, name)
    return np.column_stack([feed.indices[name].reindex(start + lead) for lead in leads])
