"""The forecast table: one row for each issue time and lead time."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.feed.clock import ISSUE_EVERY, start_times
from ringcast.folds.purge import rows_of
from ringcast.models.base import Forecast, Model, Task
from ringcast.scores.checked import (
    OF_A_THRESHOLD,
    ONE_FOR_A_MODEL,
    POINTS,
    checked,
    require_forecasts,
)
from ringcast.series.blocks import begins_a_block
from ringcast.series.windows import Window

KEY = ["time", "lead_minutes", "fold", "storm"]
CUMULATIVE = re.compile("^lowest|^highest|_by_then$")


def forecast_windows(
    model: Model, series: pd.DataFrame, windows: list[Window], fold: str, name: str = "the model"
) -> pd.DataFrame:
    rows = rows_to_forecast(model, series, windows).assign(fold=fold)
    if rows.empty:
        return pd.DataFrame()
    task = model.task
    times = pd.DatetimeIndex(rows["time"])
    forecast = model.predict(series.copy(deep=False), times)  # it must not alter what is observed
    if task.has_blocks:
        starts = task.start_times(times)
        rows = rows.assign(time=starts, issued=starts + task.index.delay)
    elif model.settings.in_real_time():
        issued = times + task.step
        times = start_times(issued, task.index)
        rows = rows.assign(time=times, issued=issued)
    return forecast_table(name, rows, forecast, task, task.targets(series, times))


def rows_to_forecast(model: Model, series: pd.DataFrame, windows: list[Window]) -> pd.DataFrame:
    """List the `time` and `storm` of each row from which the windows are forecast."""
    if model.task.has_blocks:  # a window's first block is forecast from the row before it
        windows = [window.widened(model.task.step, -model.task.step) for window in windows]
    rows = rows_of(series, windows)
    return rows[is_forecast_from(model, pd.DatetimeIndex(rows["time"]))].reset_index(drop=True)


def is_forecast_from(model: Model, rows: pd.DatetimeIndex) -> np.ndarray:
    """Mark the rows that end with a block, or in real time with a quarter hour, or else all."""
    task = model.task
    if task.has_blocks:
        return begins_a_block(rows, task.index, task.step)
    ends = rows + task.step
    return ends == (ends.floor(ISSUE_EVERY) if model.settings.in_real_time() else ends)


def forecast_table(
    name: str,
    rows: pd.DataFrame,
    forecast: Forecast,
    task: Task,
    observed: np.ndarray,
    unobserved: bool = False,
) -> pd.DataFrame:
    """Build and check a model's table. `unobserved` keeps the rows whose target is missing.

    Which rows stay depends on the observations alone, so it is the same for every model.
    """
    forecast = by_time_and_lead(name, forecast, len(rows), task)
    columns = {"observed": observed, **forecast}
    by_lead = []
    for position, lead in enumerate(task.leads_minutes):
        at_lead = {column: values[:, position] for column, values in columns.items()}
        by_lead.append(rows.assign(lead_minutes=lead, **at_lead))
    extra = [column for column in rows if column not in KEY]
    cumulative = [column for column in columns if CUMULATIVE.search(column)]
    of_one_bin = [column for column in columns if column not in cumulative]
    table = pd.concat(by_lead, ignore_index=True)[[*KEY, *of_one_bin, *extra, *cumulative]]
    if not unobserved:
        table = table.dropna(subset="observed")
    if set(forecast) & set(OF_A_THRESHOLD):
        table["threshold"] = float(task.threshold)
    if not task.index.is_ring_current:  # which is what a table without this column is taken for
        table["target"] = task.index.text
    if len(table):
        require_forecasts(table, name, list(forecast))
        table = table.assign(**task.index.bounded(table.filter(POINTS)))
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
        if column in (*KEY, "observed", "issued", "target", *ONE_FOR_A_MODEL):
            raise RingcastError(f"'{name}' returns `{column}`, which is a reserved column.")
        if values.shape != shape and (*values.shape, 1) != shape:
            raise RingcastError(
                f"'{name}' returns `{column}` in the shape {values.shape}. It must be {shape}: a "
                f"row for each time, and a column for each lead time {task.leads_minutes}."
            )
        arrays[column] = values.reshape(shape)
    return arrays
