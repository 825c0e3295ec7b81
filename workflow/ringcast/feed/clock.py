"""The bins of a feed, and how an issue time relates to the bins that are forecast."""

from datetime import timedelta

import pandas as pd

from ringcast.targets import Target

STEP = timedelta(minutes=5)
HOUR = timedelta(hours=1)
ISSUE_EVERY = timedelta(minutes=15)  # in a replay and in a study


def start_times(issued: pd.DatetimeIndex, index: Target) -> pd.DatetimeIndex:
    """Find the `time` from which lead times count: the bin in progress, or the last 5 minutes."""
    if index.step > STEP:
        return issued.floor(index.step)
    return issued.ceil(STEP) - STEP


def stamp(time: pd.Timestamp) -> str | None:
    """Format a time as ISO 8601, with the zone that a browser needs."""
    return None if pd.isna(time) else f"{time:%Y-%m-%dT%H:%M:%SZ}"
