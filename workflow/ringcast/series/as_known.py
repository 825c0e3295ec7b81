"""The input rows of an outlook: all that is known at an issue time, labelled by that time."""

from datetime import timedelta
from functools import partial

import numpy as np
import pandas as pd

from ringcast.series.blocks import wait_for_target
from ringcast.series.cmes import GEOMETRY, HOUR, is_reporting, under_way
from ringcast.series.grid import latest, recent
from ringcast.series.kinds import AS_KNOWN, CME_SLOTS, CME_VALUES, DAYS, WIND_MEANS
from ringcast.series.periods import index_means
from ringcast.series.physics import MV_PER_M
from ringcast.targets import DAILY_PEAKS, FIRST_ISSUE, TARGETS, Target

DAY = timedelta(days=1)
ROTATION = timedelta(days=27)
PREFIX = "analysis_"
OLDEST_INDEX = timedelta(hours=6)
SHORTEST_DAY = timedelta(hours=20)  # of an index, for a day's peak to count as observed
FEWEST_DAYS = 14  # for a mean or a correlation over a rotation


def rows_as_known(
    wind: pd.DataFrame,
    indices: dict[str, pd.Series],
    analyses: pd.DataFrame,
    issued: pd.DatetimeIndex,
    geometry: int = GEOMETRY,
) -> pd.DataFrame:
    """Build a row for each issue time. `wind` and `indices` are labelled by when known."""
    columns = _of_wind(wind, issued) | _of_cmes(analyses, issued, geometry)
    for key, values in indices.items():
        columns |= _of_index(values, TARGETS[key], issued)
    return pd.DataFrame(columns, issued).reindex(columns=list(AS_KNOWN)).rename_axis("time")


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


def study_rows(
    hourly: pd.DataFrame, analyses: pd.DataFrame, step: timedelta, target: Target
) -> pd.DataFrame:
    """Build a study's rows, with its target: a daily peak, in the row of series/blocks.py."""
    index = target.base
    since_first_issue = hourly.index - FIRST_ISSUE[index.key]
    issued = pd.DatetimeIndex(hourly.index[since_first_issue == since_first_issue.floor(step)])
    observed = {key: index_means(hourly[key], TARGETS[key].step) for key in DAILY_PEAKS}
    known = {key: as_published(values, TARGETS[key]) for key, values in observed.items()}
    rows = rows_as_known(hourly.shift(freq=HOUR), known, analyses, issued)
    ends = issued - wait_for_target(target, step)
    return rows.assign(**{target.key: peak_of_the_day(observed[index.key], index, ends)})


def as_published(observed: pd.Series, index: Target) -> pd.Series:
    """Label each value of an index by the time of its publication."""
    return observed.shift(freq=index.step + index.delay)


def day_starts(issued: pd.DatetimeIndex, index: Target) -> pd.DatetimeIndex:
    """Find the start of an outlook's day 1: the issue time, or for Kp the next block's start."""
    return issued if index.is_ring_current else issued.ceil(index.step)


def peak_of_the_day(observed: pd.Series, index: Target, ends: pd.DatetimeIndex) -> np.ndarray:
    """Find the stormiest value of the bins that make up the 24 h before each end."""
    by_end = observed.shift(freq=index.step)
    ends = day_starts(ends, index)
    is_observed = recent(by_end, ends, DAY, "count") >= SHORTEST_DAY / index.step
    return np.where(is_observed, recent(by_end, ends, DAY, index.extreme), np.nan)


def _of_index(values: pd.Series, index: Target, issued: pd.DatetimeIndex) -> dict[str, np.ndarray]:
    key = index.key
    columns = {
        key: latest(values, issued, OLDEST_INDEX),
        f"{key}_{index.extreme}_24h": recent(values, issued, DAY, index.extreme),
        f"{key}_mean_6h": recent(values, issued, 6 * HOUR, "mean"),
        f"{key}_mean_7d": recent(values, issued, 7 * DAY, "mean"),
    }
    is_whole = recent(values, issued, ROTATION, "count") >= FEWEST_DAYS * DAY / index.step
    columns[f"{key}_mean_27d"] = np.where(
        is_whole, recent(values, issued, ROTATION, "mean"), np.nan
    )
    columns[f"{key}_repeats"] = _repeat_correlation(values, issued)
    for day in DAYS:
        first = {f"recurring_day_{day}": index.extreme, f"rotation_1_day_{day}": "mean"}
        second = {f"rotation_2_day_{day}": "mean"}
        for rotations, reductions in enumerate([first, second], start=1):
            earlier = partial(_rotations_before, values, issued, day, rotations)
            is_whole = earlier("count") >= SHORTEST_DAY / index.step
            for name, how in reductions.items():
                columns[f"{key}_{name}"] = np.where(is_whole, earlier(how), np.nan)
    return columns


def _rotations_before(
    values: pd.Series, issued: pd.DatetimeIndex, day: int, rotations: int, how: str
) -> np.ndarray:
    """Reduce a coming day as it was some solar rotations earlier, with half a day on each side."""
    return recent(values, issued - rotations * ROTATION + (day + 0.5) * DAY, 2 * DAY, how)


def _repeat_correlation(values: pd.Series, issued: pd.DatetimeIndex) -> np.ndarray:
    """Correlate the daily means of the last solar rotation with those of the one before."""
    ages = pd.timedelta_range(0, periods=2 * ROTATION.days, freq=DAY).as_unit("ns")
    ends = pd.DatetimeIndex(np.subtract.outer(issued.to_numpy(), ages.to_numpy()).ravel())
    means = recent(values, ends, DAY, "mean").reshape(len(issued), 2, ROTATION.days)
    has_both = np.isfinite(means).all(axis=1)
    last, before = (pd.DataFrame(means[:, rotation]).where(has_both) for rotation in (0, 1))
    last = last.sub(last.mean(axis=1), axis=0)
    before = before.sub(before.mean(axis=1), axis=0)
    spreads = np.sqrt((last**2).sum(axis=1) * (before**2).sum(axis=1))
    correlation = (last * before).sum(axis=1) / spreads
    return correlation.where(has_both.sum(axis=1) >= FEWEST_DAYS).to_numpy()


def _of_wind(wind: pd.DataFrame, issued: pd.DatetimeIndex) -> dict[str, np.ndarray]:
    wind = wind.reindex(columns=["b", "by", "bz", "speed", "density"])
    wind["es"] = wind["speed"] * (-wind["bz"]).clip(lower=0) * MV_PER_M
    columns = {
        name: recent(wind[name], issued, HOUR, "mean") for name in ("b", "bz", "speed", "density")
    }
    for name, lengths in WIND_MEANS.items():
        for hours in lengths:
            columns[f"{name}_mean_{hours}h"] = recent(wind[name], issued, hours * HOUR, "mean")
    for day in DAYS:
        by = [_rotations_before(wind["by"], issued, day, ago, "mean") for ago in (1, 2)]
        columns[f"by_recurring_day_{day}"] = pd.DataFrame(np.transpose(by)).mean(axis=1).to_numpy()
        speed = _rotations_before(wind["speed"], issued, day, 1, "mean")
        columns[f"speed_recurring_day_{day}"] = speed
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
