"""From records to forecasts: which model, from which moment, and on how much data."""

from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.building_blocks.interface import Model
from ringcast.errors import RingcastError
from ringcast.model_runs.forecasts import forecast_table
from ringcast.model_runs.store import load_model
from ringcast.series.gaps import fill_gaps
from ringcast.series.physics import derive
from ringcast.series.records import INDICES, to_grid

SHIPPED = Path(__file__).parents[1] / "shipped"
SHORTEST_HISTORY, RECENT = timedelta(hours=6), timedelta(hours=24)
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
        return self.table["time"].max()

    def inputs(self) -> pd.DataFrame:
        """For each input, its newest bin, and the share of the last day's bins that have it."""
        past = self.measured.loc[: self.time, [self.model.task.target, *INPUTS]]
        share = past[past.index > self.time - RECENT].count() / (RECENT // self.model.task.step)
        return pd.DataFrame(
            {"newest": [past[name].last_valid_index() for name in past], "share": share}
        )


def load_models(index: str | None, folder: Path | None) -> dict[str, Model]:
    """By name, in order of preference."""
    if folder is None:
        if index not in INDICES:
            raise RingcastError("Choose the index to forecast: dst or symh.")
        return {name: load_model(SHIPPED / name) for name in (index, f"{index}_wind")}
    if len(folds := sorted(folder.glob("*/model.json"))) > 1:
        raise RingcastError(
            f"{folder} holds {len(folds)} folds. Name one, such as {folds[0].parent}."
        )
    folder = folds[0].parent if folds else folder
    model = load_model(folder)
    if index not in (None, model.task.target):
        raise RingcastError(f"{folder} forecasts {model.task.target}, not {index}.")
    return {folder.resolve().name: model}


def make_forecasts(
    records: pd.DataFrame, models: dict[str, Model], at: pd.Timestamp | None, history: bool
) -> Outcome:
    first = next(iter(models.values()))
    task, index = first.task, first.task.target
    end = records.index.max() if at is None else at
    if not history:
        records = records[end - first.history - timedelta(days=30) :]
    measured, notes = to_grid(records, task.step, task.at_l1, at)
    _require_wind(measured["bz"].dropna(), records, task.step, end)
    newest = min(measured["bz"].last_valid_index(), end.floor(task.step))
    if at is not None and at - newest > RECENT:
        raise RingcastError(
            f"There is no wind in the day before {at}; the newest before it is from {newest}."
        )
    _require_history(measured["bz"], newest, task.step)
    # The index is published late. A forecast starts from its last value, unless that is too old.
    observed = measured.loc[:newest, index].last_valid_index()
    if (
        first.settings.needs_index()
        and observed is not None
        and newest - observed <= max(3 * task.step, timedelta(minutes=30))
    ):
        newest = observed
    times = (
        measured.index[measured.index <= newest]
        if history
        else pd.DatetimeIndex([newest], name="time")
    )
    series = _series(measured, first)
    tables, model = [], first
    for name, candidate in models.items():
        chosen = measured[index].reindex(times).notna().to_numpy() | (
            not candidate.settings.needs_index()
        )
        if chosen.any():
            notes += _check_inputs(name, candidate, series)
            rows = pd.DataFrame(
                {
                    "time": times[chosen],
                    "fold": name,
                    "storm": pd.Series(pd.NA, range(chosen.sum()), "string"),
                }
            )
            tables.append(
                forecast_table(
                    rows,
                    candidate.predict(series, times[chosen]),
                    candidate.task,
                    series,
                    unobserved=True,
                )
            )
            model = candidate if newest in times[chosen] else model
            if candidate is not first:
                where = f" for {chosen.sum()} of the times" if len(tables) > 1 else ""
                notes.append(
                    f"There is no recent {index} in the data, so the wind-only model was "
                    f"used{where}. Its errors are larger."
                )
        times = times[~chosen]
    if not tables:
        raise RingcastError(
            f"This model needs the past {index}, and the data have none near {newest}."
        )
    table = pd.concat(tables).sort_values(["time", "lead_minutes"], ignore_index=True)
    return Outcome(table, model, series, measured, notes)


def _series(measured: pd.DataFrame, model: Model) -> pd.DataFrame:
    """As the workflow prepares it, but always by holding, and only near measurements."""
    step, limit = model.task.step, timedelta(minutes=model.task.gap_limit_minutes)
    before_gaps = measured.index[np.append(measured.index.diff()[1:] > step, True)]
    held = np.add.outer(
        before_gaps.to_numpy(), np.arange(1, limit // step + 1) * np.timedelta64(step)
    )
    grid = measured.reindex(measured.index.union(pd.DatetimeIndex(np.unique(held))).rename("time"))
    return derive(fill_gaps(grid.drop(columns=INDICES), "hold", limit).join(grid[INDICES]))


def _require_wind(bz: pd.Series, records: pd.DataFrame, step: timedelta, end: pd.Timestamp) -> None:
    if bz.empty:
        found = (
            ", ".join(
                name for name in records if name != "at_l1" and records[name][:end].notna().any()
            )
            or "nothing"
        )
        raise RingcastError(
            "A forecast needs the solar wind's bz (GSM, or by and bz in GSE). In the month "
            f"up to {end} the data have: {found}. "
            "Add the field's file, map its column with --column, or choose another moment "
            "with --at."
        )
    if len(bz) > 2 and (cadence := bz.index.diff().median()) > 3 * step:
        raise RingcastError(
            f"The wind comes every {cadence / timedelta(minutes=1):g} minutes; this model "
            f"needs it about every {step / timedelta(minutes=1):g}."
        )


def _require_history(bz: pd.Series, time: pd.Timestamp, step: timedelta) -> None:
    known = bz[time - 2 * RECENT : time].dropna()
    if (
        length := known.index[-1] - known.index[0] + step if len(known) else timedelta()
    ) < SHORTEST_HISTORY:
        raise RingcastError(
            f"The history is too short: {length / timedelta(hours=1):.1f} h of wind lead up "
            f"to {time}, and a forecast needs "
            f"{SHORTEST_HISTORY / timedelta(hours=1):g} h. If that time is a stray date, "
            "remove its row or use --at."
        )


def _check_inputs(name: str, model: Model, series: pd.DataFrame) -> list[str]:
    columns = [
        *model.settings.columns(),
        *(column for part in model.parts.values() for column in part.settings.columns()),
    ]
    if impossible := [column for column in columns if column not in series]:
        raise RingcastError(
            f"The model '{name}' needs {impossible[0]}, which only the workflow can supply."
        )
    absent = [column for column in dict.fromkeys(columns) if series[column].isna().all()]
    return [f"The data have no {', '.join(absent)}; '{name}' does without."] if absent else []
