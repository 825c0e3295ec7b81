"""From records to forecasts: which model, from which moment, and on how much data."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.building_blocks.interface import Model
from ringcast.errors import RingcastError
from ringcast.formats.dates import parse_time
from ringcast.formats.hints import Hints
from ringcast.formats.reading import Reading, joined, notes_of, suggestion
from ringcast.model_runs.forecasts import forecast_table
from ringcast.model_runs.store import load_model
from ringcast.operation import sufficiency
from ringcast.series.gaps import fill_gaps
from ringcast.series.physics import derive
from ringcast.series.records import INDICES, to_grid

SHIPPED = Path(__file__).parents[1] / "shipped"
RECENT = timedelta(hours=24)
SPARE_HISTORY = timedelta(days=30)  # in which to look for the newest wind
# An index that is further behind the wind than both of these is not used.
STEPS_BEHIND = 3
TIME_BEHIND = timedelta(minutes=30)
INPUTS = ["bz", "by", "speed", "density", "temperature"]


@dataclass
class Outcome:
    table: pd.DataFrame
    model: Model  # of the newest forecast
    series: pd.DataFrame
    measured: pd.DataFrame  # the series before its gaps were filled
    notes: list[str] = field(default_factory=list)

    @property
    def time(self) -> pd.Timestamp:
        """The time from which the newest forecast starts."""
        return self.table["time"].max()

    def inputs(self) -> pd.DataFrame:
        """For each input, its newest bin, and the share of the last day's bins that have it."""
        past = self.measured.loc[: self.time, [self.model.task.target, *INPUTS]]
        last_day = past[past.index > self.time - RECENT]
        share = last_day.count() / (RECENT // self.model.task.step)
        newest = [past[name].last_valid_index() for name in past]
        return pd.DataFrame({"newest": newest, "share": share})


def load_models(index: str | None, folder: Path | None) -> dict[str, Model]:
    """By name, in order of preference."""
    if folder is None:
        if index not in INDICES:
            raise RingcastError("Choose the index to forecast: dst or symh.")
        return {name: load_model(SHIPPED / name) for name in (index, f"{index}_wind")}
    folds = sorted(folder.glob("*/model.json"))
    if len(folds) > 1:
        raise RingcastError(
            f"{folder} holds {len(folds)} folds. Name one, such as {folds[0].parent}."
        )
    folder = folds[0].parent if folds else folder
    model = load_model(folder)
    if index not in (None, model.task.target):
        raise RingcastError(f"{folder} forecasts {model.task.target}, not {index}.")
    return {folder.resolve().name: model}


def moment(at: str | datetime | None, hints: Hints) -> pd.Timestamp | None:
    """The time to forecast from, as UTC."""
    if at is None:
        return None
    try:
        return pd.Timestamp(parse_time(str(at), hints.day_first)).as_unit("ns")
    except ValueError as error:
        raise RingcastError(f"The time to forecast from: {error}.") from None


def make_forecasts(
    readings: list[Reading],
    hints: Hints,
    models: dict[str, Model],
    at: pd.Timestamp | None,
    history: bool,
) -> Outcome:
    """Each time is forecast by the first of the models that has what it needs."""
    first = next(iter(models.values()))
    index = first.task.target
    measured, newest, notes = _measured(readings, hints, first, at, history)
    notes = notes_of(readings, hints) + notes
    series = _series(measured, first)
    times = measured.index[measured.index <= newest] if history else pd.DatetimeIndex([newest])

    tables: list[pd.DataFrame] = []
    newest_model = first
    for name, model in models.items():
        needs_index = model.settings.needs_index()
        chosen = times[measured[index].reindex(times).notna()] if needs_index else times
        times = times.difference(chosen)
        if chosen.empty:
            continue
        if absent := sufficiency.absent_inputs(name, model, series):
            notes.append(f"The data have no {', '.join(absent)}; '{name}' does without.")
        if model is not first:
            where = f" for {len(chosen)} of the times" if tables else ""
            notes.append(
                f"There is no recent {index} in the data, so the wind-only model was "
                f"used{where}. Its errors are larger."
            )
        tables.append(_forecasts(name, model, series, chosen.rename("time")))
        if newest in chosen:
            newest_model = model
    if not tables:
        lack = f"This model needs the past {index}, and the data have none near {newest}."
        raise RingcastError(f"{lack} {suggestion(readings, index, hints)}".strip())

    lacking = [name for name in (index, *INPUTS) if measured[name].isna().all()]
    notes += filter(None, (suggestion(readings, name, hints) for name in lacking))
    table = pd.concat(tables).sort_values(["time", "lead_minutes"], ignore_index=True)
    return Outcome(table, newest_model, series, measured, notes)


def _measured(
    readings: list[Reading], hints: Hints, model: Model, at: pd.Timestamp | None, history: bool
) -> tuple[pd.DataFrame, pd.Timestamp, list[str]]:
    """The records on the model's grid, the newest time to forecast from, and notes."""
    step = model.task.step
    records = joined(readings)
    end = records.index.max() if at is None else at
    start = None if history else end - model.history - SPARE_HISTORY
    measured, notes = to_grid(records[start:], step, model.task.at_l1, at)
    bz = measured["bz"]
    if bz.isna().all():
        raise sufficiency.no_field(readings, start, end, hints)
    sufficiency.require_cadence(bz, step)
    newest = min(bz.last_valid_index(), end.floor(step))
    if at is not None and at - newest > RECENT:
        raise RingcastError(
            f"There is no wind in the day before {at}; the newest before it is from {newest}."
        )
    sufficiency.require_history(bz, newest, step, hints)

    # The index is published late. A forecast starts from its last value, unless that is too old.
    observed = measured.loc[:newest, model.task.target].last_valid_index()
    is_recent = observed is not None and newest - observed <= max(STEPS_BEHIND * step, TIME_BEHIND)
    if model.settings.needs_index() and is_recent:
        newest = observed
    return measured, newest, notes


def _series(measured: pd.DataFrame, model: Model) -> pd.DataFrame:
    """As the workflow prepares it, but always by holding, and only near measurements."""
    step = model.task.step
    limit = timedelta(minutes=model.task.gap_limit_minutes)
    is_before_gap = np.append(measured.index.diff()[1:] > step, True)
    steps_held = np.arange(1, limit // step + 1) * np.timedelta64(step)
    held = np.add.outer(measured.index[is_before_gap].to_numpy(), steps_held)
    times = measured.index.union(pd.DatetimeIndex(np.unique(held))).rename("time")
    grid = measured.reindex(times)
    wind = fill_gaps(grid.drop(columns=INDICES), "hold", limit)
    return derive(wind.join(grid[INDICES]))


def _forecasts(
    name: str, model: Model, series: pd.DataFrame, times: pd.DatetimeIndex
) -> pd.DataFrame:
    no_storm = pd.Series(pd.NA, range(len(times)), "string")
    rows = pd.DataFrame({"time": times, "fold": name, "storm": no_storm})
    predicted = model.predict(series, times)
    return forecast_table(rows, predicted, model.task, series, unobserved=True)
