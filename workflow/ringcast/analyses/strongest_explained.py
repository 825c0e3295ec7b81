"""Shapley values by input for any model, through the strongest test storm."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from ringcast.analyses.contributions import write_contributions
from ringcast.analyses.shapley import explain
from ringcast.analyses.trained import TrainedFold

AROUND_PEAK = pd.Timedelta(days=3)


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    """Write contributions.nc, for the days around the strongest peak of any fold's test rows."""
    fold = max(folds, key=lambda fold: _severity(fold).max())
    rows = _rows_around_peak(fold)
    times = pd.DatetimeIndex(rows["time"])
    inputs, parts, base = explain(fold.model, fold.series, times)
    forecast = fold.model.point(fold.series, times)
    write_contributions(folder, rows, fold.model.task, inputs, parts, base, forecast)


def _severity(fold: TrainedFold) -> pd.Series:
    index = fold.model.task.index
    tested = fold.series[index.key].reindex(fold.test_rows()["time"])
    return index.severity(tested.fillna(index.quiet))


def _rows_around_peak(fold: TrainedFold) -> pd.DataFrame:
    rows = fold.test_rows()
    peak = _severity(fold).argmax()
    is_near = (rows["time"] - rows["time"][peak]).abs() <= AROUND_PEAK
    storm = rows["storm"].fillna("")  # missing in a study without storms
    return rows[is_near & (storm == storm[peak])]
