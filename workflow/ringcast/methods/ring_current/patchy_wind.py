"""A model's forecasts with three fifths of the wind hidden, as in OMNI before 1995."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from ringcast.analyses.trained import TrainedFold
from ringcast.methods.ring_current.features import with_patchy_wind
from ringcast.model_runs.forecasts import forecast_windows
from ringcast.tables import write_table

KEPT = ["time", "lead_minutes", "observed", "forecast", "q05", "q95"]


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    """Write forecasts.parquet. The gaps are not those that the model trained with."""
    tables = []
    for fold in folds:
        series = with_patchy_wind(fold.series, fold.model.task.seed + 1)
        tables.append(forecast_windows(fold.model, series, fold.windows.test, fold.name))
    write_table(folder / "forecasts.parquet", pd.concat(tables, ignore_index=True).filter(KEPT))
