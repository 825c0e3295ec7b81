"""The ring-current equation AK1 of O'Brien and McPherron (2000), driven by the solar wind alone.

Dst* = Dst − b√P + c        dDst*/dt = a VBs − Dst*/τ
"""

from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.series.grid import history, latest

A = -2.47  # nT/h per mV/m
TAU = 17.0  # hours
B = 8.74  # nT / √nPa
C = 11.5  # nT
MEMORY = timedelta(hours=120)
TYPICAL_PRESSURE = 2.0  # nPa, where none was measured


def past_vbs(series: pd.DataFrame, times: pd.DatetimeIndex, step: timedelta) -> np.ndarray:
    """VBs in mV/m as [time, age in steps]; zero where it was not measured."""
    oldest_first = history(series[["es"]], times, MEMORY // step, step)[..., 0]
    return np.nan_to_num(oldest_first[:, ::-1])


def compression(series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
    """Dst − Dst*, the field of the magnetopause currents."""
    pressure = latest(series["pressure"], times, MEMORY)
    return B * np.sqrt(np.nan_to_num(pressure, nan=TYPICAL_PRESSURE)) - C


def ak1_index(series: pd.DataFrame, times: pd.DatetimeIndex, step: timedelta) -> np.ndarray:
    """Compute Dst by AK1, starting from an empty ring current `MEMORY` ago."""
    dt = step / timedelta(hours=1)
    vbs = past_vbs(series, times, step)
    ages = np.arange(vbs.shape[1])
    remaining = (1 - dt / TAU) ** ages
    ring_current = A * dt * (vbs @ remaining)
    return ring_current + compression(series, times)


def exact_ak1_index(series: pd.DataFrame, step: timedelta) -> pd.Series:
    """Compute Dst by AK1 for every row; NaN where a gap in the solar wind leaves it unknown."""
    index = pd.Series(ak1_index(series, series.index, step), series.index)
    gaps_in_memory = series["es"].isna().rolling(MEMORY).sum()
    return index.where(series["pressure"].notna() & (gaps_in_memory == 0))
