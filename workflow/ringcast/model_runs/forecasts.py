"""The forecast table: one row for each time of issue and lead."""

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.feed.clock import ISSUE_EVERY, start_times
from ringcast.folds.purge import rows_of
from ringcast.models.base import Forecast, Model, Task
from ringcast.windows import Window

KEY = ["time", "lead_minutes", "fold", "storm"]


def forecast_windows(
    model: Model, series: pd.DataFrame, windows: list[Window], fold: str
) -> pd.DataFrame:
    """The model's forecast table for every row of the series in these windows."""
    rows = rows_of(series, windows).assign(fold=fold)
    task = model.task
    if model.settings.in_real_time():
        ends = rows["time"] + task.step
        rows = rows[ends == ends.dt.floor(ISSUE_EVERY)]
    if rows.empty:
        return pd.DataFrame()
    times = pd.DatetimeIndex(rows["time"])
    forecast = model.predict(series, times)
    if model.settings.in_real_time():
        issued = times + task.step
        rows = rows.assign(time=start_times(issued, task.target), issued=issued)
    return forecast_table(rows, forecast, task, series)


def forecast_table(
    rows: pd.DataFrame,
    forecast: Forecast,
    task: Task,
    series: pd.DataFrame,
    unobserved: bool = False,
) -> pd.DataFrame:
    """Rows whose target was not observed are dropped, unless `unobserved` keeps them.

    Which rows stay depends on the observations alone, so it is the same for every model.
    """
    columns = {"observed": task.targets(series, pd.DatetimeIndex(rows["time"])), **forecast}
    by_lead = []
    for position, lead in enumerate(task.leads_minutes):
        at_lead = {name: values[:, position] for name, values in columns.items()}
        by_lead.append(rows.assign(lead_minutes=lead, **at_lead))
    further = [name for name in rows if name not in KEY]
    of_lowest = [name for name in columns if name.startswith("lowest") or name.endswith("_by_then")]
    of_one_bin = [name for name in columns if name not in of_lowest]
    table = pd.concat(by_lead, ignore_index=True)[[*KEY, *of_one_bin, *further, *of_lowest]]
    if not unobserved:
        table = table.dropna(subset="observed")
    if not np.isfinite(table[list(forecast)].to_numpy(float)).all():
        raise RingcastError(
            "The model left rows without a forecast; all must be scored on the same rows."
        )
    single_precision = table.select_dtypes("float32").columns
    return table.astype(dict.fromkeys(single_precision, float))
