"""Filling gaps in the solar wind. Indices are targets, and are never filled."""

from datetime import timedelta
from typing import Literal

import pandas as pd

Method = Literal["linear", "hold"]


def fill_gaps(wind: pd.DataFrame, method: Method, limit: timedelta) -> pd.DataFrame:
    """Fill the gaps in each column, and add a flag `<column>_filled` for each.

    `linear` bridges a gap no longer than `limit`, and so looks ahead to its far side.
    `hold` repeats the last value for up to `limit`, and never looks ahead.
    """
    fill = _linear if method == "linear" else _hold
    filled = pd.DataFrame({name: fill(wind[name], limit) for name in wind}, index=wind.index)
    flags = wind.isna() & filled.notna()
    return filled.join(flags.add_suffix("_filled"))


def _hold(values: pd.Series, limit: timedelta) -> pd.Series:
    age = values.index - _measured_at(values).ffill()
    return values.ffill().where(age <= limit)


def _linear(values: pd.Series, limit: timedelta) -> pd.Series:
    measured = _measured_at(values)
    step = values.index.diff().min()
    gap = measured.bfill() - measured.ffill() - step
    bridged = values.interpolate("time").where(gap <= limit)
    return values.fillna(bridged)


def _measured_at(values: pd.Series) -> pd.Series:
    return values.index.to_series().where(values.notna())


def without_filling(series: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """Undo the study's gap filling in these columns, since it may have looked ahead."""
    filled = series.reindex(columns=[f"{name}_filled" for name in columns], fill_value=False)
    return series[columns].mask(filled.to_numpy(bool))
