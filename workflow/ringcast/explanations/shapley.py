"""Exact Shapley values for any model: what each input adds to its forecast for a quiet wind."""

from itertools import product
from math import comb

import numpy as np
import pandas as pd

from ringcast.building_blocks.interface import Model
from ringcast.series.physics import QUIET, derive

INPUTS = {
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
    inputs = ({index: [index]} if model.settings.needs_index() else {}) | INPUTS
    quiet = QUIET | {index: 0.0, "bz_gse": 0.0, "vx": -QUIET["speed"]}
    series = series.loc[times.min() - model.history : times.max()]
    forecasts = {}
    for kept in product((False, True), repeat=len(inputs)):
        dropped = [
            name
            for keep, names in zip(kept, inputs.values(), strict=True)
            if not keep
            for name in names
            if name in series
        ]
        forecasts[kept] = model.point(
            derive(series.assign(**{name: series[name] * 0 + quiet[name] for name in dropped})),
            times,
        )

    def part(n: int) -> np.ndarray:
        gains = (
            (forecasts[(*kept[:n], True, *kept[n + 1 :])] - without)
            / comb(len(inputs) - 1, sum(kept))
            for kept, without in forecasts.items()
            if not kept[n]
        )
        return np.sum(list(gains), axis=0) / len(inputs)

    return (
        list(inputs),
        np.stack([part(n) for n in range(len(inputs))], axis=-1),
        forecasts[(False,) * len(inputs)],
    )
