"""Alarms between the storm windows, which the papers leave unscored."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.analyses.trained import TrainedFold
from ringcast.series.grid import inside
from ringcast.storage.tables import write_table
from ringcast.training.forecasts import is_forecast_from

COLUMNS = ["lead_minutes", "calm_rows", "false_alarms", "events", "hits"]


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    """Write counts.parquet. Each row is forecast by the fold that holds out the nearest storm."""
    counts = []
    for fold in folds:
        times = _times_between_storms(fold)
        if len(times):
            counts.append(_count_alarms(fold, times))
    by_fold = pd.concat(counts) if counts else pd.DataFrame(columns=COLUMNS)
    write_table(folder / "counts.parquet", by_fold.groupby("lead_minutes", as_index=False).sum())


def _times_between_storms(fold: TrainedFold) -> pd.DatetimeIndex:
    """List the times outside every storm whose nearest storm is one of this fold's test storms."""
    storms = [*fold.windows.train, *fold.windows.validation, *fold.windows.test]
    reach = (
        max(fold.model.task.target_offsets) + fold.model.history
    )  # keeps clear of the training rows
    widened = [storm.widened(reach, reach) for storm in storms]
    times = fold.series.index[~inside(fold.series.index, widened)]
    times = times[is_forecast_from(fold.model, times)]
    middles = [storm.start + (storm.end - storm.start) / 2 for storm in storms]
    nearest = np.argmin([abs(times - middle) for middle in middles], axis=0)
    is_tested = np.array([storm in fold.windows.test for storm in storms])
    return times[is_tested[nearest]]


def _count_alarms(fold: TrainedFold, times: pd.DatetimeIndex) -> pd.DataFrame:
    task = fold.model.task
    observed = task.targets(fold.series, times)
    alarm = fold.model.predict(fold.series, times)["alarm"]
    # A missing observation is neither quiet nor an event.
    event = task.is_storm(observed)
    is_quiet = np.isfinite(observed) & ~event
    by_lead = {
        "lead_minutes": task.leads_minutes,
        "calm_rows": is_quiet.sum(axis=0),
        "false_alarms": (is_quiet & alarm).sum(axis=0),
        "events": event.sum(axis=0),
        "hits": (event & alarm).sum(axis=0),
    }
    return pd.DataFrame(by_lead)
