"""Exact Shapley values for any model: what each input adds to a forecast for quiet solar wind."""

from collections.abc import Callable
from itertools import product
from math import comb

import numpy as np
import pandas as pd

from ringcast.feed.known import Feed, newest_bins
from ringcast.models.base import Model
from ringcast.models.realtime import RealtimeModel
from ringcast.quantities import BZ_IN_ANY_FRAME
from ringcast.series.physics import QUIET, derive
from ringcast.targets import Target

Coalition = tuple[bool, ...]  # for each input, whether it is kept as measured
Explanation = tuple[list[str], np.ndarray, np.ndarray]

WIND_INPUTS = {  # each with its columns
    "bz": BZ_IN_ANY_FRAME,
    "other_field": ["b", "bx", "by"],
    "speed": ["speed", "vx"],
    "density": ["density"],
    "temperature": ["temperature"],
}
QUIET_ACTIVITY = {"kp": 1.0, "ae": 50.0, "f107": 100.0}


def explain(model: Model, series: pd.DataFrame, times: pd.DatetimeIndex) -> Explanation:
    """Explain forecasts: the inputs, their contributions as [time, lead, input], and the base.

    An input is left out by setting its whole history to a quiet value; the base leaves out all.
    Gaps stay gaps. A user's own quantity has no quiet value, and so stays as it was measured.
    """
    index = model.task.target
    inputs = {index: [index], **WIND_INPUTS} if model.reads_index else WIND_INPUTS
    inputs = inputs | {name: [name] for name in model.all_columns() if name in QUIET_ACTIVITY}
    measured = series.loc[times.min() - model.history : times.max()]

    def forecast_without(columns: list[str]) -> np.ndarray:
        return model.point(derive(with_quiet(measured, columns, model.task.index)), times)

    return shapley_values(inputs, forecast_without)


def explain_moment(model: RealtimeModel, feed: Feed, known: pd.DataFrame) -> Explanation:
    """Explain an operational model's forecasts as `explain` does. Each known index is an input."""
    index = model.task.index
    names = [each.key for each in model.indices]
    indices = {name: [name] for name in names if newest_bins(feed, known, name).notna().any()}

    def forecast_without(columns: list[str]) -> np.ndarray:
        quiet = {name: 0 * feed.indices[name] + index.quiet for name in names if name in columns}
        changed = Feed(with_quiet(feed.wind, columns, index), feed.indices | quiet)
        return model.issue(changed, known)["forecast"]

    return shapley_values(indices | WIND_INPUTS, forecast_without)


def shapley_values(
    inputs: dict[str, list[str]], forecast_without: Callable[[list[str]], np.ndarray]
) -> Explanation:
    """Compute Shapley values from a function that forecasts with the given columns set to quiet."""
    forecasts = {}
    for coalition in product((False, True), repeat=len(inputs)):
        left_out = []
        for columns, kept in zip(inputs.values(), coalition, strict=True):
            if not kept:
                left_out += columns
        forecasts[coalition] = forecast_without(left_out)
    parts = [_shapley_value(forecasts, position) for position in range(len(inputs))]
    none_kept = tuple(False for _ in inputs)
    return list(inputs), np.stack(parts, axis=-1), forecasts[none_kept]


def with_quiet(series: pd.DataFrame, columns: list[str], index: Target) -> pd.DataFrame:
    quiet = QUIET | QUIET_ACTIVITY | {"vx": -QUIET["speed"], index.key: index.quiet}
    replaced = {
        name: series[name].mask(series[name].notna(), quiet.get(name, 0.0))
        for name in columns
        if name in series
    }
    return series.assign(**replaced)


def _shapley_value(forecasts: dict[Coalition, np.ndarray], position: int) -> np.ndarray:
    """φ = 1/n Σ (f(S ∪ {i}) − f(S)) / C(n − 1, |S|), over the coalitions S without input i."""
    n = len(next(iter(forecasts)))
    weighted_gains = []
    for coalition, without in forecasts.items():
        if not coalition[position]:
            joined = (*coalition[:position], True, *coalition[position + 1 :])
            gain = forecasts[joined] - without
            weighted_gains.append(gain / comb(n - 1, sum(coalition)))
    return np.sum(weighted_gains, axis=0) / n
