"""The lists of frames from which cubes are built."""

from datetime import date, timedelta
from typing import Any

import pandas as pd

from ringcast.series.images.cubes import INSTRUMENTS
from ringcast.series.windows import whole_days

COLUMNS = ["instrument", "time", "path", "archive", "keywords"]
RAW_C2 = "/level_05/"


def frame_table(frames: list[dict[str, Any]]) -> pd.DataFrame:
    """Tabulate frames, without the level-1 C2 and unreadable times that a stored search lists."""
    table = pd.DataFrame(frames, columns=COLUMNS)
    table["time"] = pd.to_datetime(table["time"], format="ISO8601", errors="coerce")
    table = table.dropna(subset="time")
    is_searched_c2 = (table["instrument"] == "c2") & table["archive"].notna()
    is_raw = table["path"].astype(str).str.contains(RAW_C2)
    is_level_1 = table["path"].astype(str).str.contains("/level_1/")
    return table[~(is_searched_c2 & ~is_raw & (is_level_1 | is_raw.any()))]


def steps_of(days: list[str], step: timedelta) -> pd.DatetimeIndex:
    """List the steps from the start of the first day to the end of the last."""
    span = whole_days(*map(date.fromisoformat, days))
    return pd.date_range(span.start, span.end, freq=step, unit="ns")


def instruments_with_gaps(frames: pd.DataFrame, days: list[str], step: timedelta) -> list[str]:
    steps = steps_of(days, step)
    served = frames["time"].dt.ceil(step)
    return [
        name for name in INSTRUMENTS if not steps.isin(served[frames["instrument"] == name]).all()
    ]
