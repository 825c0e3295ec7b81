"""Exact Shapley values for any model: what each input adds to its forecast for a quiet wind."""

from itertools import product
from math import comb

import numpy as np
import pandas as pd

from ringcast.building_blocks.interface import Model
from ringcast.series.physics import QUIET, derive

Coalition = tuple[bool, ...]  # for each input, whether it is kept as measured

WIND_INPUTS = {  # each with its columns
    "bz": ["bz", "bz_gse"],
    "other_field": ["b", "bx", "by"],
    "speed": ["speed", "vx"],
    "density": ["density"],
    "temperature": ["temperature"],
}


def explain(
    model: Model, series: pd.DataFrame, times: pd.DatetimeIndex
) -> tuple[list[str], np.ndarray, np.ndarray]:
    """The inputs, their parts as [time, lead, input], and the forecast with all of them quiet.

    An input is left out by setting its whole history to a quiet value. Gaps stay gaps.
    """
    index = model.task.target
    inputs = {index: [index], **WIND_INPUTS} if model.settings.needs_index() else WIND_INPUTS
    measured = series.loc[times.min() - model.history : times.max()]
    forecasts = {}
    for coalition in product((False, True), repeat=len(inputs)):
        left_out = []
        for columns, kept in zip(inputs.values(), coalition, strict=True):
            if not kept:
                left_out += columns
        forecasts[coalition] = model.point(_with_quiet(measured, left_out, index), times)
    parts = [_shapley_value(forecasts, position) for position in range(len(inputs))]
    none_kept = tuple(False for _ in inputs)
    return list(inputs), np.stack(parts, axis=-1), forecasts[none_kept]


def _with_quiet(series: pd.DataFrame, columns: list[str], index: str) -> pd.DataFrame:
    """The series with these columns quiet, and with what is derived from them to match."""
    quiet = QUIET | {index: 0.0, "bz_gse": 0.0, "vx": -QUIET["speed"]}
    replaced = {
        name: series[name].mask(series[name].notna(), quiet[name])
        for name in columns
        if name in series
    }
    return derive(series.assign(**replaced))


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
