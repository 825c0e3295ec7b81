"""A model's forecasts with three fifths of the solar wind hidden, as in OMNI before 1995."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from ringcast.analyses.trained import TrainedFold
from ringcast.methods.ring_current.features import with_augmented_gaps
from ringcast.storage.tables import write_table
from ringcast.training.forecasts import forecast_windows

KEPT = ["time", "lead_minutes", "observed", "forecast", "q05", "q95"]


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    """Write forecasts.parquet. The gaps are not those that the model trained with."""
    tables = []
    for fold in folds:
        series = with_augmented_gaps(fold.series, fold.model.task.seed + 1)
        tables.append(forecast_windows(fold.model, series, fold.windows.test, fold.name))
    write_table(folder / "forecasts.parquet", pd.concat(tables, ignore_index=True).filter(KEPT))
