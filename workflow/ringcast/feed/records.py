"""Regridding a user's records, at any cadence and in any frame, to what a model expects."""

from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.quantities import IN_GSE, WIND
from ringcast.series.geometry import gse_to_gsm_angle
from ringcast.series.periods import SHORTEST_MEAN_SECONDS, ending_bins, index_means, period_ends
from ringcast.series.physics import QUIET, travel_hours
from ringcast.targets import RING_CURRENT

WIND_COLUMNS = [*WIND, "bz_gse"]
COLUMNS = [*WIND_COLUMNS, *RING_CURRENT]
RECORD_COLUMNS = [*WIND, *IN_GSE, *RING_CURRENT, "at_l1", "cadence_seconds"]
SPEED_HOLDS_FOR = timedelta(hours=6)

ROTATED = "The IMF was rotated from GSE to GSM."
MOVED_ON = "The solar wind was measured at L1. Its times were shifted to the Earth."
MOVED_BACK = "The solar wind was given at the Earth. Its times were shifted back to L1."


def to_grid(records: pd.DataFrame, step: timedelta, at_l1: bool) -> tuple[pd.DataFrame, list[str]]:
    """Average the records in each bin, and return the means with notes on what was done.

    The solar wind is shifted between L1 and the Earth as needed. A record enters no bin that ends
    before its own period does, nor before the time in its column `known`, if it has one.
    """
    known = records.reindex(columns=["known"])["known"].astype("datetime64[ns]").to_numpy()
    records = records.reindex(columns=RECORD_COLUMNS).astype(float).assign(known=known)
    if not records.index.is_unique:
        is_copy = records.drop(columns=["cadence_seconds", "known"]).reset_index().duplicated()
        records = records[~is_copy.to_numpy()]
    wind = records.drop(columns=RING_CURRENT).dropna(how="all", subset=WIND_COLUMNS)
    # 1 where the solar wind has yet to reach where the model expects it, −1 where it has passed
    ahead = wind["at_l1"].fillna(float(at_l1)).to_numpy() - at_l1
    done = {ROTATED: needs_rotation(wind), MOVED_ON: ahead > 0, MOVED_BACK: ahead < 0}
    notes = [note for note, rows in done.items() if rows.any()]

    wind = completed(wind)
    shift = pd.to_timedelta(np.rint(3600 * ahead * travel_hours(latest_speed(wind))), "s")
    indices = [index_means(records[name], step) for name in RING_CURRENT]
    grid = pd.concat([_wind_means(wind, shift, step), *indices], axis=1, sort=True)
    return grid[COLUMNS].rename_axis("time"), notes


def needs_rotation(records: pd.DataFrame) -> np.ndarray:
    """Find the records that give the IMF in GSE only."""
    if not set(IN_GSE) <= set(records):
        return np.zeros(len(records), bool)
    has_gse = records[IN_GSE].notna().all(axis=1)
    return (has_gse & records["bz"].isna() if "bz" in records else has_gse).to_numpy()


def with_gsm(records: pd.DataFrame) -> pd.DataFrame:
    """Fill `by` and `bz` from `by_gse` and `bz_gse`, if the records have both of those."""
    if not set(IN_GSE) <= set(records):
        return records
    angle = gse_to_gsm_angle(records.index)
    rotated = {
        "by": np.cos(angle) * records["by_gse"] - np.sin(angle) * records["bz_gse"],
        "bz": np.sin(angle) * records["by_gse"] + np.cos(angle) * records["bz_gse"],
    }
    for name in set(rotated) & set(records):
        rotated[name] = records[name].fillna(rotated[name])
    return records.assign(**rotated)


def magnitude(records: pd.DataFrame) -> pd.Series:
    return (records["bx"] ** 2 + records["by"] ** 2 + records["bz"] ** 2) ** 0.5


def completed(wind: pd.DataFrame) -> pd.DataFrame:
    """Fill in what follows from the other columns."""
    angle = gse_to_gsm_angle(wind.index)
    bz_gse = np.cos(angle) * wind["bz"] - np.sin(angle) * wind["by"]
    wind = with_gsm(wind)
    return wind.assign(
        b=wind["b"].fillna(magnitude(wind)),
        bz_gse=wind["bz_gse"].fillna(bz_gse),
        speed=wind["speed"].fillna(wind["vx"].abs()),
        vx=-wind["vx"].fillna(wind["speed"]).abs(),
    )


def latest_speed(wind: pd.DataFrame) -> np.ndarray:
    """Find the last speed at each record, since the IMF and plasma may come from separate files."""
    measured = wind["speed"].groupby(level=0).mean().dropna()
    latest = measured.reindex(wind.index, method="ffill", tolerance=SPEED_HOLDS_FOR)
    return latest.fillna(QUIET["speed"]).to_numpy()


def _wind_means(wind: pd.DataFrame, shift: pd.TimedeltaIndex, step: timedelta) -> pd.DataFrame:
    """Average by bin. A time-shifted mean is shared between the two bins in which it arrives."""
    values = wind[WIND_COLUMNS]
    seconds = wind["cadence_seconds"].to_numpy()
    ends = period_ends(wind.index, seconds)
    # Solar wind that is moved back to L1 was known there before its stamp.
    known = np.fmax(wind["known"].to_numpy(), ends.where(shift >= timedelta(0)).to_numpy())
    earliest_bin = ending_bins(pd.DatetimeIndex(known), step).to_numpy()
    last_bin = ending_bins(ends + shift, step)
    is_mean = (seconds >= SHORTEST_MEAN_SECONDS) & (seconds <= step.total_seconds())
    is_shared = is_mean & (shift != timedelta(0))
    if not is_shared.any():
        return values.groupby(np.fmax(last_bin.to_numpy(), earliest_bin)).mean()

    seconds_in_last_bin = (ends + shift - last_bin).total_seconds().to_numpy()
    last_share = np.where(is_shared, seconds_in_last_bin / seconds.clip(min=1), 1).clip(max=1)
    bins = np.fmax(np.stack([last_bin - step, last_bin]), earliest_bin).ravel()
    shares = np.concatenate([1 - last_share, last_share])
    twice = pd.concat([values, values])
    total = twice.mul(shares, axis=0).groupby(bins).sum()
    weight = twice.notna().mul(shares, axis=0).groupby(bins).sum()
    return (total / weight).dropna(how="all")
