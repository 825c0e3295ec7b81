"""Simulated measurements with one small fold, on which a model's contract is tested."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.folds.splits import Fold
from ringcast.formats.donki import analyses_of
from ringcast.models.base import Task
from ringcast.series.as_known import study_rows
from ringcast.series.blocks import as_known
from ringcast.series.gaps import Method, fill_gaps
from ringcast.series.images.cubes import image_references, write_cube
from ringcast.series.kinds import ACTIVITY, CME_CLASSES, WIND
from ringcast.series.physics import derive
from ringcast.series.realtime import with_hourly
from ringcast.series.windows import whole_days
from ringcast.simulate.cme_reports import records_of
from ringcast.simulate.weather import activity, simulate
from ringcast.simulate.wind_files import with_gaps
from ringcast.targets import DAILY_PEAKS, FIRST_ISSUE, SYMH
from ringcast.training.look_ahead import changed_after

FORECASTS = 150
CUTS = (70, 95, 120)  # among the forecasts: the last ones whose data stay the same
GAP_LIMIT = timedelta(hours=6)
CME_PROBABILITY = 0.01  # in a step
MOST_PIXELS = 10_000_000  # of one instrument, in all frames
# The first and last day of training, validation and test, and the day of the first forecast
HOURLY_DAYS = ["01-10", "03-28", "04-10", "04-28", "05-10", "06-30", "05-20"]
FINE_DAYS = ["01-06", "01-19", "01-22", "01-25", "02-05", "02-12", "02-10"]


@dataclass
class TrialData:
    measured: pd.DataFrame
    fold: Fold
    times: pd.DatetimeIndex  # of the forecasts
    in_real_time: bool

    def series(self, measured: pd.DataFrame | None = None, method: Method = "hold") -> pd.DataFrame:
        """Prepare these measurements, or else its own, as the workflow would."""
        measured = self.measured if measured is None else measured
        if "cmes_heard" in measured:  # rows as known, in which nothing is filled
            return measured
        wind = measured.filter([*WIND, "bz_gse"])
        series = derive(fill_gaps(wind, method, GAP_LIMIT).join(measured.drop(columns=list(wind))))
        if not self.in_real_time:
            return series
        return with_hourly(series, measured.resample("h").mean().rename(columns={"symh": "dst"}))

    def changed_after(self, time: pd.Timestamp) -> pd.DataFrame:
        return changed_after(self.measured, time)


def trial_data(task: Task, exogenous: Iterable[str] = (), in_real_time: bool = False) -> TrialData:
    """Simulate every column of the task's kind of series, with noise for `exogenous` inputs."""
    random = np.random.default_rng(0)
    days = [date.fromisoformat(f"2001-{day}") for day in (FINE_DAYS if task.at_l1 else HOURLY_DAYS)]
    train, validation, test = ([whole_days(*days[first : first + 2])] for first in (0, 2, 4))
    times = pd.date_range(days[-1], periods=FORECASTS, freq=task.step, unit="ns")

    in_real_time = in_real_time and task.index.is_ring_current  # only then has the series a feed
    if task.index in DAILY_PEAKS.values():
        times += FIRST_ISSUE[task.index.base.key]
        return TrialData(_as_known(task), Fold(train, validation, test), times, in_real_time)

    table = _year()[: test[0].end].resample(task.step).mean().round(2)
    if task.at_l1:
        # Solar wind so fast that what reaches the Earth within a lead time has yet to pass L1
        table.loc[times, "speed"] = np.linspace(900, 1100, FORECASTS)
    else:
        table = table.rename(columns={"symh": "dst"}).assign(bz_gse=table["bz"])
        for name in CME_CLASSES:
            is_launch = random.random(len(table)) < CME_PROBABILITY
            table[f"{name}_speed"] = np.where(is_launch, 1000.0, 0.0)
            table[f"{name}_west"] = np.where(is_launch, 0.5, 0.0)
    table = table.join(activity(table))
    for name in sorted(set(exogenous) - set(ACTIVITY)):
        table[name] = random.uniform(1, 2, len(table))
    if not task.index.is_ring_current:
        table[task.target] = _other_index(_year()["symh"], task)

    # Gaps across two of the cuts show up a model that fills them from their far side.
    table.loc[times[CUTS[0] - 1 : CUTS[0] + 2], ["bz", "density"]] = np.nan
    table.loc[times[CUTS[1] - 1 : CUTS[1] + 2]] = np.nan
    fold = Fold(train, [] if in_real_time else validation, test)
    return TrialData(table, fold, times, in_real_time)


def _other_index(symh: pd.Series, task: Task) -> pd.Series:
    """Simulate any index as one that reaches its threshold where SYM-H reaches its own."""
    index = task.index
    share = symh.resample(index.step).mean() / SYMH.threshold
    return as_known(index.bounded(index.towards_threshold(share)), index, task.step)


def _as_known(task: Task) -> pd.DataFrame:
    hourly = _year().resample("h").mean().rename(columns={"symh": "dst"})
    hourly["kp"] = activity(hourly)["kp"]
    records = records_of(simulate(2001, 1, seed=1)[1], hourly.index, seed=1)
    return study_rows(hourly, analyses_of(records, "the simulation"), task.step, task.index)


def add_images(data: TrialData, size: int, folder: Path) -> None:
    """Add frames of noise, at every third step or as often as memory allows."""
    stride = max(3, len(data.measured) * size**2 // MOST_PIXELS)
    times = pd.DatetimeIndex(data.measured.index[::stride])
    frames = np.random.default_rng(0).random((len(times), 3, size, size), "float32")
    write_cube(folder / "cube.nc", frames, times)
    data.measured["images"] = image_references([folder / "cube.nc"])


@cache
def _year() -> pd.DataFrame:
    return with_gaps(simulate(2001, 1, seed=1)[0], seed=1)
