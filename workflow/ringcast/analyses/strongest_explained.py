"""Shapley values by input for any model, through the strongest test storm."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from ringcast.analyses.contributions import write_contributions
from ringcast.analyses.shapley import explain
from ringcast.analyses.trained import TrainedFold

AROUND_PEAK = pd.Timedelta(days=3)


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    """Write contributions.nc, for the days around the lowest index of any fold's test rows."""
    fold = min(folds, key=lambda fold: _tested_index(fold).fillna(0).min())
    rows = _rows_around_peak(fold)
    times = pd.DatetimeIndex(rows["time"])
    inputs, parts, base = explain(fold.model, fold.series, times)
    forecast = fold.model.point(fold.series, times)
    write_contributions(folder, rows, fold.model.task.leads_minutes, inputs, parts, base, forecast)


def _tested_index(fold: TrainedFold) -> pd.Series:
    return fold.series[fold.model.task.target].reindex(fold.test_rows()["time"])


def _rows_around_peak(fold: TrainedFold) -> pd.DataFrame:
    rows = fold.test_rows()
    peak = _tested_index(fold).argmin()
    is_near = (rows["time"] - rows["time"][peak]).abs() <= AROUND_PEAK
    storm = rows["storm"].fillna("")  # missing in a study without storms
    return rows[is_near & (storm == storm[peak])]
