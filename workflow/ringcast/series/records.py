"""A user's records, at any cadence and in any frame, to the grid that a model expects."""

from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.series.geometry import gse_to_gsm_angle
from ringcast.series.kinds import WIND
from ringcast.series.physics import QUIET, travel_hours

INDICES = ["dst", "symh"]
COLUMNS = [*WIND, "bz_gse", *INDICES]


def to_grid(
    records: pd.DataFrame, step: timedelta, at_l1: bool, until: pd.Timestamp | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """The mean of each bin that has records, and notes on what was done to them.

    Wind is moved between L1 and the Earth as needed. What was measured after `until` is dropped.
    """
    records, notes = records.reindex(columns=[*COLUMNS, "by_gse", "at_l1"]).astype(float), []
    if not records.index.is_unique:
        records = records[~records.reset_index().duplicated().to_numpy()]
    if (records["bz"].isna() & records["bz_gse"].notna() & records["by_gse"].notna()).any():
        notes.append("The field was rotated from GSE to GSM.")
    wind = _completed(records.drop(columns=INDICES).dropna(how="all", subset=[*WIND, "bz_gse"]))
    # 1 where the wind has still to travel to where the model expects it, −1 where it has passed
    ahead = (wind["at_l1"].fillna(float(at_l1)) - at_l1).to_numpy()
    speed = (
        wind["speed"]
        .groupby(level=0)
        .mean()
        .dropna()
        .reindex(wind.index, method="ffill", tolerance=timedelta(hours=6))
    )
    shift = pd.to_timedelta(
        np.rint(3600 * ahead * travel_hours(speed.fillna(QUIET["speed"]).to_numpy())), "s"
    )
    if (ahead > 0).any():
        notes.append(
            "The wind was measured at L1, and was moved on by its travel time to the Earth."
        )
    if (ahead < 0).any():
        notes.append("The wind was given at the Earth, and was moved back to when it passed L1.")
    indices = records[INDICES].dropna(how="all")
    if until is not None:
        known = (wind.index <= until) | (wind.index + shift <= until)
        wind, shift, indices = wind[known], shift[known], indices[:until]
    parts = [
        wind.groupby((wind.index + shift).floor(step)).mean(),
        indices.groupby(indices.index.floor(step)).mean(),
    ]
    return parts[0].join(parts[1], how="outer")[COLUMNS].rename_axis("time"), notes


def _completed(wind: pd.DataFrame) -> pd.DataFrame:
    """Fill in what follows from the other columns."""
    angle = gse_to_gsm_angle(wind.index)
    cos, sin = np.cos(angle), np.sin(angle)
    wind = wind.assign(
        by=wind["by"].fillna(cos * wind["by_gse"] - sin * wind["bz_gse"]),
        bz=wind["bz"].fillna(sin * wind["by_gse"] + cos * wind["bz_gse"]),
        bz_gse=wind["bz_gse"].fillna(cos * wind["bz"] - sin * wind["by"]),
        speed=wind["speed"].fillna(wind["vx"].abs()),
        vx=-wind["vx"].fillna(wind["speed"]).abs(),
    )
    return wind.assign(
        b=wind["b"].fillna((wind["bx"] ** 2 + wind["by"] ** 2 + wind["bz"] ** 2) ** 0.5)
    )
