"""Each test storm's RMSE without any plasma data, as in the worst solar particle events."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.analyses.trained import TrainedFold
from ringcast.series.physics import derive
from ringcast.storage.tables import write_table
from ringcast.training.forecasts import forecast_windows

NO_PLASMA = dict.fromkeys(("speed", "vx", "density", "temperature"), np.nan)


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    """Write rmse.parquet, by storm and lead time."""
    forecasts = []
    for fold in folds:
        series = derive(fold.series.assign(**NO_PLASMA))
        forecasts.append(forecast_windows(fold.model, series, fold.windows.test, fold.name))
    rows = pd.concat(forecasts)
    squared = (rows["forecast"] - rows["observed"]) ** 2
    rmse = squared.groupby([rows["storm"], rows["lead_minutes"]]).mean() ** 0.5
    write_table(folder / "rmse.parquet", rmse.rename("rmse").reset_index())
