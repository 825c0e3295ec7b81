"""The forecast table: one row for each issue time and lead time."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.feed.clock import ISSUE_EVERY, start_times
from ringcast.folds.purge import rows_of
from ringcast.models.base import Forecast, Model, Task
from ringcast.scores.checked import OF_A_THRESHOLD, ONE_FOR_A_MODEL, checked, require_forecasts
from ringcast.series.windows import Window

KEY = ["time", "lead_minutes", "fold", "storm"]


def forecast_windows(
    model: Model, series: pd.DataFrame, windows: list[Window], fold: str, name: str = "the model"
) -> pd.DataFrame:
    rows = rows_to_forecast(model, series, windows).assign(fold=fold)
    if rows.empty:
        return pd.DataFrame()
    task = model.task
    times = pd.DatetimeIndex(rows["time"])
    forecast = model.predict(series.copy(deep=False), times)  # it must not alter what is observed
    if model.settings.in_real_time():
        issued = times + task.step
        rows = rows.assign(time=start_times(issued, task.target), issued=issued)
    return forecast_table(name, rows, forecast, task, series)


def rows_to_forecast(model: Model, series: pd.DataFrame, windows: list[Window]) -> pd.DataFrame:
    """List each `time` and `storm` in the windows; in real time, those that end a quarter hour."""
    rows = rows_of(series, windows)
    ends = rows["time"] + model.task.step
    return rows[ends == ends.dt.floor(ISSUE_EVERY)] if model.settings.in_real_time() else rows


def forecast_table(
    name: str,
    rows: pd.DataFrame,
    forecast: Forecast,
    task: Task,
    series: pd.DataFrame,
    unobserved: bool = False,
) -> pd.DataFrame:
    """Build and check a model's table. `unobserved` keeps the rows whose target is missing.

    Which rows stay depends on the observations alone, so it is the same for every model.
    """
    forecast = by_time_and_lead(name, forecast, len(rows), task)
    columns = {"observed": task.targets(series, pd.DatetimeIndex(rows["time"])), **forecast}
    by_lead = []
    for position, lead in enumerate(task.leads_minutes):
        at_lead = {column: values[:, position] for column, values in columns.items()}
        by_lead.append(rows.assign(lead_minutes=lead, **at_lead))
    extra = [column for column in rows if column not in KEY]
    of_lowest = [each for each in columns if each.startswith("lowest") or each.endswith("_by_then")]
    of_one_bin = [column for column in columns if column not in of_lowest]
    table = pd.concat(by_lead, ignore_index=True)[[*KEY, *of_one_bin, *extra, *of_lowest]]
    if not unobserved:
        table = table.dropna(subset="observed")
    if set(forecast) & set(OF_A_THRESHOLD):
        table["threshold"] = float(task.threshold)
    if len(table):
        require_forecasts(table, name, list(forecast))
        checked(table, name)
    single_precision = table.select_dtypes("float32").columns
    return table.astype(dict.fromkeys(single_precision, float))


def by_time_and_lead(name: str, forecast: Forecast, times: int, task: Task) -> Forecast:
    """Check what `predict` returned. Each column must be an array of [time, lead]."""
    if not isinstance(forecast, Mapping):
        kind = type(forecast).__name__
        raise RingcastError(f"'{name}' must return a dict with `forecast`, not a {kind}.")
    shape = (times, len(task.leads))
    arrays = {}
    for column, given in forecast.items():
        values = np.asarray(given)
        if column in (*KEY, "observed", "issued", *ONE_FOR_A_MODEL):
            raise RingcastError(f"'{name}' returns `{column}`, which is a reserved column.")
        if values.shape != shape and (*values.shape, 1) != shape:
            raise RingcastError(
                f"'{name}' returns `{column}` in the shape {values.shape}. It must be {shape}: a "
                f"row for each time, and a column for each lead time {task.leads_minutes}."
            )
        arrays[column] = values.reshape(shape)
    return arrays
