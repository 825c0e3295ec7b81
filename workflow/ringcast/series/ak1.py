"""The ring-current equation AK1 of O'Brien and McPherron (2000), driven by the wind alone.

Dst* = Dst − b√P + c        dDst*/dt = a VBs − Dst*/τ
"""

from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.series.grid import history, latest

A, TAU, B, C = -2.47, 17.0, 8.74, 11.5
MEMORY = timedelta(hours=120)
TYPICAL_PRESSURE = 2.0


def past_vbs(series: pd.DataFrame, times: pd.DatetimeIndex, step: timedelta) -> np.ndarray:
    """VBs in mV/m as [time, age in steps]; zero where it was not measured."""
    return np.nan_to_num(history(series[["es"]], times, MEMORY // step, step)[:, ::-1, 0])


def compression(series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
    """Dst − Dst*, the field of the magnetopause currents."""
    pressure = latest(series["pressure"], times, MEMORY)
    return B * np.sqrt(np.nan_to_num(pressure, nan=TYPICAL_PRESSURE)) - C


def ak1_index(series: pd.DataFrame, times: pd.DatetimeIndex, step: timedelta) -> np.ndarray:
    dt, vbs = step / timedelta(hours=1), past_vbs(series, times, step)
    remaining = (1 - dt / TAU) ** np.arange(vbs.shape[1])
    return A * dt * (vbs @ remaining) + compression(series, times)
