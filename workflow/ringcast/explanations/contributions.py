"""Each input's part in each forecast, stored with xarray."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from ringcast.errors import RingcastError
from ringcast.files import FORMAT_VERSION, check_version

TOLERANCE_NT = 0.05


def write_contributions(
    folder: Path,
    rows: pd.DataFrame,
    leads: list[int],
    inputs: list[str],
    parts: np.ndarray,
    base: np.ndarray,
    forecast: np.ndarray,
) -> None:
    """`parts` is [row, lead, input]. With `base` they must add up to `forecast`."""
    worst = np.abs(base + parts.sum(axis=-1) - forecast).max()
    if not worst <= TOLERANCE_NT:
        raise RingcastError(f"The contributions miss the forecast by up to {worst:.3g} nT.")
    percent = 100 * abs(parts) / abs(parts).sum(axis=-1, keepdims=True).clip(1e-9)
    by_lead = ("row", "lead_minutes")
    variables = {
        "contribution": ((*by_lead, "input"), parts.astype("float32"), {"units": "nT"}),
        "percent": ((*by_lead, "input"), percent.astype("float32"), {"units": "%"}),
        "base": (by_lead, base, {"units": "nT"}),
        "forecast": (by_lead, forecast, {"units": "nT"}),
    }
    coordinates = {
        "time": ("row", rows["time"].to_numpy()),
        "storm": ("row", rows["storm"].fillna("").to_numpy(str)),
        "lead_minutes": leads,
        "input": inputs,
    }
    xr.Dataset(variables, coordinates, {"format_version": FORMAT_VERSION}).to_netcdf(
        folder / "contributions.nc"
    )


def read_contributions(folder: Path, variable: str, lead: int) -> pd.DataFrame:
    """Inputs across; down, the storm and the time that the forecast is for."""
    dataset = xr.load_dataset(folder / "contributions.nc")
    check_version(folder / "contributions.nc", dataset.attrs.get("format_version"))
    valid = pd.DatetimeIndex(dataset["time"].values) + pd.Timedelta(minutes=lead)
    index = pd.MultiIndex.from_arrays([dataset["storm"].values, valid], names=["storm", "valid"])
    return pd.DataFrame(
        dataset[variable].sel(lead_minutes=lead).values, index, dataset["input"].values
    )
