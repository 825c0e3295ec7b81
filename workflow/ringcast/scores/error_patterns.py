"""Scores that are not functions of sums. Each takes one model's rows at one lead."""

from datetime import timedelta

import numpy as np
import pandas as pd


def binned_error(rows: pd.DataFrame) -> float:
    """The MAE in each occupied 10 nT bin of the observed index, averaged equally over bins
    (Collado-Villaverde et al. 2024)."""
    error = (rows["forecast"] - rows["observed"]).abs()
    return error.groupby(rows["observed"] // 10).mean().mean()


def delay_minutes(rows: pd.DataFrame, lead: timedelta, step: timedelta) -> float:
    """How much older the observations are that the forecast matches best (after Laperre et al.
    2020). For persistence it is the lead."""
    steps = max(lead // step, 2)
    shifts = sorted(range(-steps, steps + steps // 2 + 1), key=abs)
    earlier = observed_earlier(rows, [shift * step for shift in shifts])
    common = ~np.isnan(earlier).any(axis=0)
    if not common.any():
        return np.nan
    errors = ((rows["forecast"].to_numpy()[common] - earlier[:, common]) ** 2).mean(axis=1)
    return shifts[errors.argmin()] * step / timedelta(minutes=1)


def observed_earlier(rows: pd.DataFrame, shifts: list[timedelta]) -> np.ndarray:
    """The index each shift before the rows' targets, as far as the rows themselves hold it."""
    times = rows["time"].to_numpy("datetime64[ns]")
    known, first = np.unique(times, return_index=True)
    wanted = times - np.array(shifts, "timedelta64[ns]")[:, None]
    found = known.searchsorted(wanted).clip(max=len(known) - 1)
    return np.where(known[found] == wanted, rows["observed"].to_numpy()[first[found]], np.nan)


def double_error_share(rows: pd.DataFrame) -> float:
    """The share of errors larger than twice the RMSE (Xu et al. 2020)."""
    error = (rows["forecast"] - rows["observed"]).abs()
    return (error > 2 * np.sqrt((error**2).mean())).mean()
