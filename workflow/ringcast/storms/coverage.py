"""How well each storm is measured."""

from datetime import timedelta
from typing import Any

import pandas as pd

from ringcast.windows import Window

# A storm is complete if these shares of its bins have the index, and Bz.
COMPLETE_INDEX = 0.99
COMPLETE_FIELD = 0.9


def coverage(
    series: pd.DataFrame, storms: list[Window], index: str, step: timedelta
) -> pd.DataFrame:
    """For each storm, its peak and the share of its bins in which each column was measured."""
    filled = series.filter(like="_filled").rename(columns=lambda name: name.removesuffix("_filled"))
    measured = series[filled.columns].notna() & ~filled
    measured[index] = series[index].notna()
    rows = []
    for storm in storms:
        bins = (storm.end - storm.start) // step + 1
        shares = measured.loc[storm.start : storm.end].sum() / bins
        rows.append(_row(storm, series[index], shares))
    return pd.DataFrame(rows)


def _row(storm: Window, index: pd.Series, shares: pd.Series) -> dict[str, Any]:
    observed = index.loc[storm.start : storm.end].dropna()
    return {
        "storm": storm.storm,
        "start": storm.start,
        "end": storm.end,
        "role": storm.role,
        "minimum": observed.min(),
        "peak_time": pd.NaT if observed.empty else observed.idxmin(),
        "complete": shares[index.name] >= COMPLETE_INDEX and shares["bz"] >= COMPLETE_FIELD,
        **shares.add_suffix("_coverage"),
    }


def storm_windows(table: pd.DataFrame) -> list[Window]:
    """The windows of a coverage table."""
    windows = []
    for row in table.itertuples():
        role = row.role if pd.notna(row.role) else None
        windows.append(Window(row.start.to_pydatetime(), row.end.to_pydatetime(), row.storm, role))
    return windows
