"""The bins of a feed, and how an issue time relates to the bins that are forecast."""

from datetime import timedelta

import pandas as pd

STEP = timedelta(minutes=5)
HOUR = timedelta(hours=1)
INDEX_STEPS = {"dst": HOUR, "symh": STEP}
ISSUE_EVERY = timedelta(minutes=15)  # in a replay and in a study


def start_times(issued: pd.DatetimeIndex, name: str) -> pd.DatetimeIndex:
    """Find the `time` from which lead times count: Dst's current hour, or the last 5-minute bin."""
    if name == "dst":
        return issued.floor(INDEX_STEPS[name])
    return issued.ceil(STEP) - STEP


def stamp(time: pd.Timestamp) -> str | None:
    """Format a time as ISO 8601, with the zone that a browser needs."""
    return None if pd.isna(time) else f"{time:%Y-%m-%dT%H:%M:%SZ}"
