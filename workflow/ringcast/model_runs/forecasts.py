"""The forecast table: one row for each time of issue and lead."""

import numpy as np
import pandas as pd

from ringcast.building_blocks.interface import Forecast, Model, Task
from ringcast.errors import RingcastError
from ringcast.folds.purge import rows_of
from ringcast.windows import Window

KEY = ["time", "lead_minutes", "fold", "storm"]


def forecast_windows(
    model: Model, series: pd.DataFrame, windows: list[Window], fold: str
) -> pd.DataFrame:
    rows = rows_of(series, windows).assign(fold=fold)
    if rows.empty:
        return pd.DataFrame()
    forecast = model.predict(series, pd.DatetimeIndex(rows["time"]))
    return forecast_table(rows, forecast, model.task, series)


def forecast_table(
    rows: pd.DataFrame,
    forecast: Forecast,
    task: Task,
    series: pd.DataFrame,
    unobserved: bool = False,
) -> pd.DataFrame:
    """Which rows stay depends on the observations alone, so it is the same for every model."""
    columns = {"observed": task.targets(series, pd.DatetimeIndex(rows["time"])), **forecast}
    by_lead = [
        rows.assign(lead_minutes=lead, **{name: values[:, n] for name, values in columns.items()})
        for n, lead in enumerate(task.leads_minutes)
    ]
    table = pd.concat(by_lead, ignore_index=True)[[*KEY, *columns]]
    table = table if unobserved else table.dropna(subset="observed")
    if not np.isfinite(table[list(forecast)].to_numpy(float)).all():
        raise RingcastError(
            "The model left rows without a forecast; all must be scored on the same rows."
        )
    return table.astype(dict.fromkeys(table.select_dtypes("float32"), float))
