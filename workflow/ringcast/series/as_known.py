"""The input rows of an outlook: all that is known at an issue time, labelled by that time."""

from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.series.cmes import GEOMETRY, HOUR, is_reporting, under_way
from ringcast.series.grid import latest, recent
from ringcast.series.kinds import CME_SLOTS, CME_VALUES, DAYS, WIND_MEANS
from ringcast.series.physics import MV_PER_M

DAY = timedelta(days=1)
ROTATION = timedelta(days=27)
DST_KNOWN = timedelta(minutes=90)  # after the start of its hour
PREFIX = "analysis_"
OLDEST_DST = timedelta(hours=6)
FEWEST_HOURS_A_DAY = 20  # of Dst, for a day's minimum to count as observed


def rows_as_known(
    wind: pd.DataFrame,
    dst: pd.Series,
    analyses: pd.DataFrame,
    issued: pd.DatetimeIndex,
    geometry: int = GEOMETRY,
) -> pd.DataFrame:
    """Build a row for each issue time. `wind` and `dst` are labelled by when they became known."""
    columns = _of_dst(dst, issued) | _of_wind(wind, issued) | _of_cmes(analyses, issued, geometry)
    return pd.DataFrame(columns, issued).rename_axis("time")


def with_analyses(hourly: pd.DataFrame, analyses: pd.DataFrame) -> pd.DataFrame:
    """Combine the hourly rows and the CME analyses, in columns of their own, into one table."""
    flags = dict.fromkeys(analyses.select_dtypes(bool), "boolean")
    return pd.concat([hourly, analyses.astype(flags).add_prefix(PREFIX)]).rename_axis("time")


def split_analyses(stored: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Split a table from `with_analyses` into the hourly rows and the CME analyses."""
    is_analysis = stored[f"{PREFIX}cme"].notna()
    analyses = stored[is_analysis].filter(like=PREFIX)
    hourly = stored[~is_analysis].drop(columns=analyses.columns)
    analyses = analyses.astype(dict.fromkeys(analyses.select_dtypes("boolean"), bool))
    return hourly.sort_index(), analyses.rename(columns=lambda name: name.removeprefix(PREFIX))


def study_rows(hourly: pd.DataFrame, analyses: pd.DataFrame, step: timedelta) -> pd.DataFrame:
    """Build a study's rows, with the target, which is known only half an hour after its row."""
    issued = pd.DatetimeIndex(hourly.index[hourly.index == hourly.index.floor(step)])
    dst = hourly["dst"].dropna()
    rows = rows_as_known(hourly.shift(freq=HOUR), dst.shift(freq=DST_KNOWN), analyses, issued)
    return rows.assign(lowest_dst=lowest_of_the_day(dst, issued))


def lowest_of_the_day(dst: pd.Series, ends: pd.DatetimeIndex) -> np.ndarray:
    """Find the minimum Dst of the hours that begin in the 24 h before each end."""
    by_end = dst.shift(freq=HOUR)
    is_observed = recent(by_end, ends, DAY, "count") >= FEWEST_HOURS_A_DAY
    return np.where(is_observed, recent(by_end, ends, DAY, "min"), np.nan)


def _of_dst(dst: pd.Series, issued: pd.DatetimeIndex) -> dict[str, np.ndarray]:
    columns = {
        "dst": latest(dst, issued, OLDEST_DST),
        "dst_min_24h": recent(dst, issued, DAY, "min"),
        "dst_mean_6h": recent(dst, issued, 6 * HOUR, "mean"),
        "dst_mean_7d": recent(dst, issued, 7 * DAY, "mean"),
    }
    for day in DAYS:  # that day one rotation earlier, and half a day on either side
        ends = issued - ROTATION + (day + 0.5) * DAY
        is_whole = recent(dst, ends, 2 * DAY, "count") >= FEWEST_HOURS_A_DAY
        lowest = recent(dst, ends, 2 * DAY, "min")
        columns[f"dst_recurring_day_{day}"] = np.where(is_whole, lowest, np.nan)
    return columns


def _of_wind(wind: pd.DataFrame, issued: pd.DatetimeIndex) -> dict[str, np.ndarray]:
    wind = wind.reindex(columns=["b", "by", "bz", "speed", "density"])
    wind["es"] = wind["speed"] * (-wind["bz"]).clip(lower=0) * MV_PER_M
    columns = {
        name: recent(wind[name], issued, HOUR, "mean") for name in ("b", "bz", "speed", "density")
    }
    for name, lengths in WIND_MEANS.items():
        for hours in lengths:
            columns[f"{name}_mean_{hours}h"] = recent(wind[name], issued, hours * HOUR, "mean")
    return columns


def _of_cmes(
    analyses: pd.DataFrame, issued: pd.DatetimeIndex, geometry: int
) -> dict[str, np.ndarray]:
    """Give each of the CMEs likeliest to hit a slot of columns. An empty slot is NaN."""
    cmes = under_way(analyses, issued, geometry)
    cmes["age_hours"] = (cmes["issued"] - cmes["start"]) / HOUR
    cmes["transit_hours"] = (cmes["arrival"] - cmes["start"]) / HOUR
    slots = cmes.groupby("issued").cumcount()
    columns = {"cmes_heard": is_reporting(analyses, issued).astype(float)}
    for slot in range(CME_SLOTS):
        in_slot = cmes[slots == slot].set_index("issued").reindex(issued)
        columns |= {f"cme{slot}_{name}": in_slot[name].to_numpy(float) for name in CME_VALUES}
    return columns
