"""Every model's forecasts on the same rows, ready to score."""

from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError

Forecasts = dict[str, pd.DataFrame]  # forecast tables by model
ROW_KEY = ["lead_minutes", "storm", "time"]
SOLAR_ROTATION = "27D"  # outside storm studies, it stands in for a storm


def rows_by_lead(forecasts: Forecasts) -> dict[int, Forecasts]:
    """Each model's rows, aligned, with their `block` (the unit of resampling) and the index
    `at_issue`."""
    ordered = {
        model: table.sort_values(ROW_KEY, ignore_index=True) for model, table in forecasts.items()
    }
    shared = _shared_rows(ordered)
    rotation = shared["time"].dt.floor(SOLAR_ROTATION).astype("string")
    block = shared["storm"].fillna(rotation)
    by_lead = {}
    for lead, rows in shared.groupby("lead_minutes"):
        at_issue = _index_at_issue(rows, timedelta(minutes=int(lead)))
        by_lead[int(lead)] = {
            model: table.loc[rows.index].assign(block=block, at_issue=at_issue)
            for model, table in ordered.items()
        }
    return by_lead


def observed_earlier(rows: pd.DataFrame, shifts: list[timedelta]) -> np.ndarray:
    """The index each shift before the rows' targets, as [shift, row]; NaN where the rows
    themselves do not hold it."""
    times = rows["time"].to_numpy("datetime64[ns]")
    # Where two storms overlap, a time has two rows.
    known_times, first_rows = np.unique(times, return_index=True)
    known_values = rows["observed"].to_numpy()[first_rows]
    wanted_times = times - np.array(shifts, "timedelta64[ns]")[:, None]
    positions = known_times.searchsorted(wanted_times).clip(max=len(known_times) - 1)
    is_known = known_times[positions] == wanted_times
    return np.where(is_known, known_values[positions], np.nan)


def _shared_rows(ordered: Forecasts) -> pd.DataFrame:
    """The rows and their observations, which must be the same for every model."""
    columns = [*ROW_KEY, "observed"]
    first = next(iter(ordered))
    shared = ordered[first][columns]
    for model, table in ordered.items():
        if not table[columns].equals(shared):
            raise RingcastError(
                f"The forecasts of '{model}' and '{first}' are not for the same rows."
            )
    return shared


def _index_at_issue(rows: pd.DataFrame, lead: timedelta) -> np.ndarray:
    if not lead:  # the index at issue would be the outcome itself
        return np.full(len(rows), np.nan)
    return observed_earlier(rows, [lead])[0]
