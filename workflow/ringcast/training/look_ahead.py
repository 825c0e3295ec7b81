"""Catching a user's model that looks ahead, on the data that it is to forecast from."""

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.feed.clock import HOUR
from ringcast.feed.known import known_in_study
from ringcast.models.base import Forecast, Model
from ringcast.training.registry import is_own
from ringcast.training.store import method_of

EVEN_CUTS = 3
NEIGHBOURS = 48  # times on each side of a cut that are forecast with it
GROWTH = 1.2
OFFSET = 1.0  # so that a 0 changes too
TOLERANCE = 1e-4  # threads may add in another order


def has_own_code(model: Model) -> bool:
    """Whether the model, or any of its parts, is the user's own and not built in."""
    return is_own(method_of(model)) or any(map(has_own_code, model.parts.values()))


def require_no_look_ahead(
    model: Model, name: str, series: pd.DataFrame, times: pd.DatetimeIndex
) -> None:
    """Replace the series after some of the times, and require the same forecasts up to each.

    Both calls ask for the same times, so that rounding and seeded noise cannot differ.
    """
    times = times.unique().sort_values()
    for cut in _cuts(model, series, times):
        near = times[max(cut - NEIGHBOURS, 0) : cut + NEIGHBOURS + 1]
        whole = model.predict(series.copy(deep=False), near)
        changed = model.predict(_without_the_unknown(model, series, times[cut]), near)
        if not (change := _first_change(whole, changed, near[near <= times[cut]])):
            continue
        if _first_change(whole, model.predict(series.copy(deep=False), near), near):
            raise RingcastError(
                f"The model '{name}' gives other forecasts each time, so it cannot be tested for "
                "look-ahead. In `predict`, seed all that is random with `self.task.seed`."
            )
        raise RingcastError(
            f"The model '{name}' looks ahead: {change} when only data that were not yet known at "
            f"{times[cut]} are changed. `predict` may use rows only up to each time: look for a "
            "centred window, a negative shift, filling backwards, or a mean of the whole series."
        )


def changed_after(table: pd.DataFrame, time: pd.Timestamp) -> pd.DataFrame:
    """Reverse and enlarge the rows after `time`, so that even their mean changes."""
    later = table[table.index > time]
    backwards = later[::-1].set_axis(later.index)
    numbers = backwards.select_dtypes("number")
    larger = backwards.assign(**(GROWTH * numbers + OFFSET).astype(numbers.dtypes))
    return pd.concat([table[table.index <= time], larger])


def _without_the_unknown(model: Model, series: pd.DataFrame, time: pd.Timestamp) -> pd.DataFrame:
    """Change all that is unknown at `time`; in real time, also indices not yet published."""
    changed = changed_after(series, time)
    if model.settings.in_real_time() and {"dst", "symh"} <= set(series):
        (last_hour,) = known_in_study(pd.DatetimeIndex([time]))["dst"].dt.floor(HOUR)
        changed["dst"] = changed_after(series[["dst"]], last_hour + HOUR - model.task.step)["dst"]
        changed["symh"] = GROWTH * series["symh"] + OFFSET
    return changed


def _cuts(model: Model, series: pd.DataFrame, times: pd.DatetimeIndex) -> list[int]:
    """Choose where to cut: at even intervals, before the storm's peak, and where some gaps end."""
    cuts = set(np.linspace(0, len(times) - 1, EVEN_CUTS + 2).astype(int)[1:-1])
    rows = series.filter([model.task.target, *model.all_columns()]).reindex(times)
    index = model.task.index
    values = rows.get(index.key, pd.Series(np.nan, times)).fillna(index.quiet)
    cuts.add(max(np.argmax(index.severity(values)) - 1, 0))
    is_gap = rows.isna()
    gap_ends = np.flatnonzero((is_gap & ~is_gap.shift(-1, fill_value=True)).any(axis=1))
    cuts.update(gap_ends[:: max(len(gap_ends) // 2, 1)][:2])
    return sorted(cuts)


def _first_change(one: Forecast, other: Forecast, times: pd.DatetimeIndex) -> str:
    """Describe the first change in the leading rows, which are for `times`; empty if none."""
    for column in one:
        before, after = (np.asarray(each[column], float)[: len(times)] for each in (one, other))
        differs = ~np.isclose(before, after, rtol=0, atol=TOLERANCE, equal_nan=True)
        if differs.any():
            place = tuple(np.argwhere(differs)[0])
            moves = f"moves from {before[place]:.6g} to {after[place]:.6g}"
            return f"its `{column}` at {times[place[0]]} {moves}"
    return ""
