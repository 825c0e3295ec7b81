"""Forecasts by the models for archives, which start from a row that has all of their inputs."""

from datetime import timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.feed.index_screen import is_false
from ringcast.feed.records import to_grid
from ringcast.forecasting import remarks, sufficiency
from ringcast.forecasting.outcome import INPUTS, OUTSIDE, RECENT, ArchiveOutcome
from ringcast.forecasting.request import Request
from ringcast.formats.reading import Measurements
from ringcast.model_runs.forecasts import forecast_table
from ringcast.models.base import Model
from ringcast.quantities import INDICES
from ringcast.series.further import held, when_known
from ringcast.series.gaps import fill_gaps
from ringcast.series.kinds import further_among
from ringcast.series.physics import derive

SPARE_HISTORY = timedelta(days=30)  # in which to look for the newest wind
# An index that is further behind the wind than both of these is not used.
STEPS_BEHIND = 3
TIME_BEHIND = timedelta(minutes=30)


def archive_forecasts(
    data: Measurements,
    models: dict[str, Model],
    request: Request,
) -> ArchiveOutcome:
    """Each time is forecast by the first of the models that has what it needs."""
    first = next(iter(models.values()))
    index = first.task.target
    history = request.history
    measured, newest, false, notes = _measured(data, first, request.at, history)
    notes = [*remarks.on_false_values(index, false), *data.notes, *notes]
    series = _series(measured, first)
    series = series.assign(**_further(data, first, series.index, request.at))
    times = measured.index[measured.index <= newest] if history else pd.DatetimeIndex([newest])

    tables: list[pd.DataFrame] = []
    newest_model = first
    for name, model in models.items():
        needs_index = model.settings.needs_index()
        chosen = times[measured[index].reindex(times).notna()] if needs_index else times
        times = times.difference(chosen)
        if chosen.empty:
            continue
        if absent := _absent_inputs(name, model, series):
            notes.append(f"The data have no {', '.join(absent)}; '{name}' does without.")
        if model is not first:
            where = f" for {len(chosen)} of the times" if tables else ""
            notes.append(
                f"There is no recent {index} in the data, so the wind-only model was "
                f"used{where}. Its errors are larger."
            )
        chosen = chosen.rename("time")
        tables.append(_forecasts(name, model, series, chosen, false))
        if trained := model.training_range:
            words = trained.in_words(model.outside_training(measured, chosen))
            tables[-1][OUTSIDE] = tables[-1]["time"].map(words.set_axis(chosen))
        if newest in chosen:
            newest_model = model
    if not tables:
        lack = f"This model needs the past {index}, and the data have none near {newest}."
        raise RingcastError(f"{lack} {data.suggestion(index)}".strip())

    lacking = [name for name in (index, *INPUTS) if measured[name].isna().all()]
    notes += filter(None, (data.suggestion(name) for name in lacking))
    table = pd.concat(tables).sort_values(["time", "lead_minutes"], ignore_index=True)
    outcome = ArchiveOutcome(table, newest_model, series, measured, notes)
    outcome.notes[:0] = remarks.on_the_range(table, outcome.newest_rows(), "time")
    return outcome


class OnGrid(NamedTuple):
    """The records on a model's grid."""

    measured: pd.DataFrame
    newest: pd.Timestamp  # the time to forecast from
    false: pd.Series  # the values of the index that were set aside
    notes: list[str]


def _measured(data: Measurements, model: Model, at: pd.Timestamp | None, history: bool) -> OnGrid:
    step = model.task.step
    records = data.records
    end = records.index.max() if at is None else at
    start = None if history else end - model.history - SPARE_HISTORY
    measured, notes = to_grid(records[start:], step, model.task.at_l1, at)
    bz = measured["bz"]
    if bz.isna().all():
        raise sufficiency.no_field(data, start, end)
    sufficiency.require_cadence(bz, step)
    newest = min(bz.last_valid_index(), end.floor(step))
    if at is not None:
        sufficiency.require_recent(newest, at)
    sufficiency.require_history(bz, newest, step, data)

    index = measured[model.task.target].dropna()
    false = index[is_false(index, step, measured.shift(freq=step))]
    measured.loc[false.index, model.task.target] = np.nan

    # The index is published late. A forecast starts from its last value, unless that is too old.
    observed = measured.loc[:newest, model.task.target].last_valid_index()
    is_recent = observed is not None and newest - observed <= max(STEPS_BEHIND * step, TIME_BEHIND)
    if model.settings.needs_index() and is_recent:
        newest = observed
    return OnGrid(measured, newest, false if history else false[newest - RECENT :], notes)


def _series(measured: pd.DataFrame, model: Model) -> pd.DataFrame:
    """As the workflow prepares it, but always by holding, and only near measurements."""
    step = model.task.step
    limit = timedelta(minutes=model.task.gap_limit_minutes)
    is_before_gap = np.append(measured.index.diff()[1:] > step, True)
    steps_held = np.arange(1, limit // step + 1) * np.timedelta64(step)
    in_gaps = np.add.outer(measured.index[is_before_gap].to_numpy(), steps_held)
    times = measured.index.union(pd.DatetimeIndex(np.unique(in_gaps))).rename("time")
    grid = measured.reindex(times)
    wind = fill_gaps(grid.drop(columns=INDICES), "hold", limit)
    return derive(wind.join(grid[INDICES]))


def _further(
    data: Measurements, model: Model, times: pd.DatetimeIndex, until: pd.Timestamp | None
) -> dict[str, pd.Series]:
    """The model's further inputs, as they were known at each of the times."""
    limit = timedelta(minutes=model.task.gap_limit_minutes)
    columns = {}
    for name in further_among(model.all_columns()):
        values = data.values_of(name).sort_index(kind="stable")[:until]
        columns[name] = held(when_known(values, model.task.step), times, limit)
    return columns


def _forecasts(
    name: str, model: Model, series: pd.DataFrame, times: pd.DatetimeIndex, false: pd.Series
) -> pd.DataFrame:
    """The `false` values of the index are no input, but stay in the column `observed`."""
    no_storm = pd.Series(pd.NA, range(len(times)), "string")
    rows = pd.DataFrame({"time": times, "fold": name, "storm": no_storm})
    predicted = model.predict(series, times)
    observed = series[model.task.target].fillna(false).to_frame()
    return forecast_table(rows, predicted, model.task, observed, unobserved=True)


def _absent_inputs(name: str, model: Model, series: pd.DataFrame) -> list[str]:
    """The model's columns that are empty. Refuses one that only the workflow can supply."""
    for column in model.all_columns():
        if column not in series:
            raise RingcastError(
                f"The model '{name}' needs {column}, which only the workflow can supply."
            )
    return [column for column in model.all_columns() if series[column].isna().all()]
