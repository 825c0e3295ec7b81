"""What `ringcast` sees: what drives the ring current now, lately and on its way from L1."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.building_blocks.interface import Task
from ringcast.series.ak2 import B, C, decay_time
from ringcast.series.physics import PROTON_MASS, QUIET, calendar, dipole_tilt, travel_hours

PLASMA = ["speed", "density", "temperature"]
HOLD_HOURS = 6
AVERAGE_HOURS = (0.2, 0.5, 1.5, 4, 10, 24, 60)
LAG_HOURS = (1 / 12, 1 / 6, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 12)
ARRIVAL_HOURS = (-0.5, -0.25, -0.1, 0, 0.1, 0.25, 0.5, 0.75, 1)
DRIVERS = ["es", "newell", "injection", "root_pressure", "bz"]


def measured(series: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """The columns without the study's gap filling, which may have looked ahead."""
    filled = series.reindex(columns=[f"{name}_filled" for name in columns], fill_value=False)
    return series[columns].mask(filled.to_numpy(bool))


def features(
    table: pd.DataFrame, times: pd.DatetimeIndex, task: Task, memory_hours: float
) -> np.ndarray:
    """[time, feature], from the measured wind and, if the table has it, the index."""
    memory, hold = task.steps(memory_hours), task.steps(HOLD_HOURS)
    grid, rows = _compact(table, times, task.step, memory + hold + 1)
    past = Past(rows, task, memory)
    held = grid.ffill(limit=hold)
    wind = _physics(held.fillna(QUIET))
    present = grid[["bz", "speed", "density"]].notna().astype(float)
    columns = [
        *_wind(past, wind),
        past.lagged(present, 0),
        *(past.average(present, hours) for hours in (1, 10)),
        *_season(times, past.lagged(wind, 0)[:, list(wind).index("by")]),
    ]
    if task.target in grid:
        columns += [*_index(past, held[[task.target]]), *_decay(past, wind, held[[task.target]])]
    return np.column_stack(columns).astype(np.float32)


def _physics(wind: pd.DataFrame) -> pd.DataFrame:
    speed, density = wind["speed"].clip(lower=200), wind["density"].clip(lower=0.1)
    es = speed * (-wind["bz"]).clip(lower=0) * 1e-3
    transverse = np.hypot(wind["by"], wind["bz"])
    opening = np.sin(np.arctan2(wind["by"].abs(), wind["bz"]) / 2)
    root_pressure = np.sqrt(PROTON_MASS * density * speed**2)
    # Coupling is strongest when the dipole stands across the flow.
    upright = np.cos(np.radians(dipole_tilt(wind.index))) ** 2
    return pd.DataFrame(
        {
            "es": es,
            "root_es": np.sqrt(es),
            "newell": speed ** (4 / 3) * transverse ** (2 / 3) * opening ** (8 / 3),
            "injection": speed * transverse * opening**6 * root_pressure ** (2 / 3) * upright,
            "root_pressure": root_pressure,
            "log_pressure": np.log(root_pressure),
            **{name: wind[name] for name in ("bz", "by", "b")},
            "speed": speed,
            "root_density": np.sqrt(density),
            "log_temperature": np.log(wind["temperature"].clip(lower=1e3)),
        }
    )


def _wind(past: "Past", wind: pd.DataFrame) -> Iterator[np.ndarray]:
    now = past.lagged(wind, 0)
    yield now
    for hours in past.resolved(AVERAGE_HOURS):
        yield past.average(wind, hours)
    for hours in (1.5, 10):
        yield past.average(wind[["bz", "root_pressure"]].diff().abs().fillna(0), hours)
    for hours in past.resolved(LAG_HOURS)[:3]:
        yield past.lagged(wind[DRIVERS], hours)
    if past.task.at_l1:
        travel = travel_hours(now[:, list(wind).index("speed")])
        for hours in ARRIVAL_HOURS:  # what reaches the Earth that long from now
            yield past.lagged(wind[DRIVERS], np.maximum(travel - hours, 0))


def _season(times: pd.DatetimeIndex, by: np.ndarray) -> Iterator[np.ndarray]:
    circles = calendar(times).to_numpy()
    yield circles
    yield np.column_stack([2 * circles[:, ::2] * circles[:, 1::2], 2 * circles[:, 1::2] ** 2 - 1])
    yield dipole_tilt(times)
    yield by * dipole_tilt(times)


def _index(past: "Past", index: pd.DataFrame) -> Iterator[np.ndarray]:
    now = np.nan_to_num(past.lagged(index, 0))
    yield now

    def since(hours: float, base: np.ndarray = now) -> np.ndarray:
        return np.nan_to_num(past.lagged(index, hours) - base)

    for hours in past.resolved(LAG_HOURS):
        yield since(hours)
    for hours in past.resolved(AVERAGE_HOURS)[-4:]:
        with np.errstate(invalid="ignore", divide="ignore"):
            mean = past.average(index.fillna(0), hours) / past.average(index.notna(), hours).round(
                9
            )
        yield np.nan_to_num(mean - now, posinf=0, neginf=0)
    for hours in (3, 12):
        recent = index.rolling(past.task.steps(hours), min_periods=1)
        yield np.nan_to_num(
            np.hstack([past.lagged(recent.min(), 0), past.lagged(recent.max(), 0)]) - now
        )
    yield past.average(index.diff().abs().fillna(0), 3)
    # The index has a daily variation of its own: how did it go on from this hour on earlier days?
    days = range(1, min(past.memory // past.task.steps(24), 6) + 1)
    for lead in past.task.leads_minutes:
        changes = np.array(
            [since(24 * day - lead / 60 % 24, past.lagged(index, 24 * day)) for day in days]
        )
        yield np.arcsinh(changes / 4).mean(axis=0)


def _decay(past: "Past", wind: pd.DataFrame, index: pd.DataFrame) -> Iterator[np.ndarray]:
    """The loss term Dst*/τ of the ring-current equation, under the newest and the recent
    driving."""
    travel = travel_hours(past.lagged(wind[["speed"]], 0)[:, 0]) * past.task.at_l1
    ring = (
        np.nan_to_num(past.lagged(index, 0)) - B * past.lagged(wind[["root_pressure"]], travel) + C
    )
    for es in (
        past.lagged(wind[["es"]], 0),
        past.average(wind[["es"]], 0.5),
        past.average(wind[["es"]], 1.5),
    ):
        yield ring / decay_time(es)


class Past:
    """Looks back from some rows of a regular grid, never further than `memory` steps."""

    def __init__(self, rows: np.ndarray, task: Task, memory: int):
        self.rows, self.task, self.memory = rows, task, memory

    def resolved(self, hours: tuple[float, ...]) -> list[float]:
        return [length for length in hours if round(length * 60) >= self.task.step_minutes]

    def lagged(self, table: pd.DataFrame, hours: float | np.ndarray) -> np.ndarray:
        steps = np.rint(np.asarray(hours) * 60 / self.task.step_minutes).astype(int)
        return table.to_numpy(float)[self.rows - np.minimum(steps, self.memory)]

    def average(self, table: pd.DataFrame, hours: float) -> np.ndarray:
        """With weights that decay by e in `hours`."""
        kept = np.exp(-self.task.step_minutes / 60 / hours)
        whole = table.astype(float).ewm(alpha=1 - kept, adjust=False).mean().to_numpy()
        too_old = kept**self.memory
        return (whole[self.rows] - too_old * whole[self.rows - self.memory]) / (1 - too_old)


def _compact(
    table: pd.DataFrame, times: pd.DatetimeIndex, step: timedelta, reach: int
) -> tuple[pd.DataFrame, np.ndarray]:
    """The table on every step within reach before a time, and the row of each time in it."""
    ends = times.unique().sort_values().as_unit("ns").to_numpy()
    lengths = np.minimum(np.diff(ends) // np.timedelta64(step), reach + 1)
    lengths = np.concatenate([[reach + 1], lengths])
    back = np.repeat(np.cumsum(lengths) - 1, lengths) - np.arange(lengths.sum())
    grid = pd.DatetimeIndex(np.repeat(ends, lengths) - back * np.timedelta64(step))
    return table.reindex(grid).astype(float), grid.get_indexer(times)
