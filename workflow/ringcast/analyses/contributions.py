"""Each input's contribution to each forecast, stored with xarray."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from ringcast.errors import RingcastError
from ringcast.models.base import Task
from ringcast.storage.files import check_version

CONTRIBUTIONS_VERSION = 1
FILE = "contributions.nc"
TOLERANCE = 0.005  # of the target's scale
SMALLEST_TOTAL = 1e-9  # so that contributions of 0 are 0%


def write_contributions(
    folder: Path,
    rows: pd.DataFrame,
    task: Task,
    inputs: list[str],
    parts: np.ndarray,
    base: np.ndarray,
    forecast: np.ndarray,
) -> None:
    """Write contributions.nc. `parts` is [row, lead, input]; with `base` it sums to `forecast`."""
    worst = np.abs(base + parts.sum(axis=-1) - forecast).max()
    if np.isnan(worst) or worst > TOLERANCE * task.index.scale:
        raise RingcastError(f"The contributions miss the forecast by up to {worst:.3g}.")
    total = abs(parts).sum(axis=-1, keepdims=True).clip(min=SMALLEST_TOTAL)
    percent = 100 * abs(parts) / total
    by_lead = ("row", "lead_minutes")
    by_input = (*by_lead, "input")
    variables = {
        "contribution": (by_input, parts.astype("float32"), {"units": task.index.unit}),
        "percent": (by_input, percent.astype("float32"), {"units": "%"}),
        "base": (by_lead, base, {"units": task.index.unit}),
        "forecast": (by_lead, forecast, {"units": task.index.unit}),
    }
    coordinates = {
        "time": ("row", task.start_times(pd.DatetimeIndex(rows["time"])).to_numpy()),
        "storm": ("row", rows["storm"].fillna("").to_numpy(str)),
        "lead_minutes": task.leads_minutes,
        "input": inputs,
    }
    dataset = xr.Dataset(variables, coordinates, {"format_version": CONTRIBUTIONS_VERSION})
    dataset.to_netcdf(folder / FILE)


def read_contributions(folder: Path, variable: str, lead: int) -> pd.DataFrame:
    """Read one variable at one lead time, by storm and valid time, with a column for each input."""
    dataset = xr.load_dataset(folder / FILE)
    check_version(folder / FILE, dataset.attrs.get("format_version"), CONTRIBUTIONS_VERSION)
    valid = pd.DatetimeIndex(dataset["time"].values) + pd.Timedelta(minutes=lead)
    rows = pd.MultiIndex.from_arrays([dataset["storm"].values, valid], names=["storm", "valid"])
    values = dataset[variable].sel(lead_minutes=lead).values
    return pd.DataFrame(values, index=rows, columns=dataset["input"].values)


def by_quantity(parts: pd.DataFrame) -> pd.DataFrame:
    """Drop `_vx` from names such as `pressure_vx`, unless the model reads both forms."""
    plain = {column: column.removesuffix("_vx") for column in parts}
    return parts.rename(columns={old: new for old, new in plain.items() if new not in parts})
