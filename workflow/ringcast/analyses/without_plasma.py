"""Each test storm's RMSE with all plasma data taken away, as in the worst particle storms."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.analyses.trained import TrainedFold
from ringcast.model_runs.forecasts import forecast_windows
from ringcast.series.physics import derive
from ringcast.tables import write_table


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    plasma = dict.fromkeys(("speed", "vx", "density", "temperature"), np.nan)
    rows = pd.concat(
        forecast_windows(
            fold.model, derive(fold.series.assign(**plasma)), fold.windows.test, fold.name
        )
        for fold in folds
    )
    squared = (rows["forecast"] - rows["observed"]) ** 2
    rmse = squared.groupby([rows["storm"], rows["lead_minutes"]]).mean() ** 0.5
    write_table(folder / "rmse.parquet", rmse.rename("rmse").reset_index())
