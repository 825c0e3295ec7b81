"""The intervals and probabilities of the forecast table, from the networks' forecast and σ."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.methods.ring_current.calibration import (
    Calibration,
    Covariates,
    Distribution,
    with_quantiles,
)
from ringcast.methods.ring_current.extremes import DEEPEST_NT
from ringcast.methods.ring_current.network import compressed
from ringcast.models.base import Forecast
from ringcast.models.realtime import cumulative_column
from ringcast.series.physics import MV_PER_M

Levels = dict[str, float]  # nT, by the name of the column that has its probability
# The features that serve as calibration covariates, where a model has them.
COVARIATE_FEATURES = [
    *("es", "es_mean_90min", "es_mean_4h", "es_mean_24h", "bz", "bz_variability_90min"),
    *("b", "b_mean_10h", "speed", "speed_mean_24h"),
    *("log_root_pressure", "log_root_pressure_mean_10h"),
    *("bz_measured_mean_1h", "bz_measured_mean_10h", "bz_gap", "wind_late_hours"),
    *("speed_measured_mean_1h", "density_measured_mean_1h"),
    *("dst_log_age", "dst_roughness_72h", "dst_variability_3h"),
    *("dst_min_12h_minus_now", "dst_min_minus_newest"),
    *("symh_log_age", "symh_variability_3h", "symh_min_12h_minus_now"),
    *("kp_log_age", "hours_of_block_gone"),
]
LARGEST_CONDITION = 5  # no condition is carried further beyond its training values
MAIN_PHASE_MV_PER_M = (4, 12)  # the driving at which the margin begins, and at which it is whole
WHOLE_MARGIN_HOURS = 6  # at this lead time, it doubles the errors' lower side
# The training storms' largest out-of-fold error at that lead time, under a northward IMF of 30 nT
NORTHWARD_REACH_NT = 220
WIDEST_SHARE = 0.5  # of the forecast: the interval's reach on each side, far outside the range


def covariate_positions(features: Sequence[str]) -> np.ndarray:
    return np.array([features.index(name) for name in COVARIATE_FEATURES if name in features])


def conditions(
    features: np.ndarray, origin: np.ndarray, forecast: np.ndarray, sigma: np.ndarray
) -> np.ndarray:
    """Stack the covariates as [row, condition], from standardised features and the rest in nT."""
    derived = [
        np.arcsinh(forecast[:, 0] / 50),
        np.arcsinh((forecast[:, 0] - origin) / 10),
        np.arcsinh((forecast[:, 0] - forecast.min(axis=1)) / 5),
        np.arcsinh((forecast[:, -1] - forecast[:, 0]) / 10),
        np.log(sigma[:, 0] / 3),
        np.log(sigma[:, -1] / 6),
    ]
    values = np.column_stack([compressed(features), *derived]).astype(np.float32)
    return values.clip(-LARGEST_CONDITION, LARGEST_CONDITION)


def main_phase_margin(features: pd.DataFrame, leads_minutes: list[int]) -> np.ndarray:
    """The share by which the errors' lower side is widened, as [row, lead].

    In the greatest storms the driving lasts longer than usual, so an interval that suits the
    average main phase is too narrow in them. Driving is Kan and Lee's (1979) electric field.
    """
    recent = "_mean_30min" if "b_mean_30min" in features else ""
    opposed_field = (features[f"b{recent}"] - features[f"bz{recent}"]) / 2
    driving = features["speed"] * opposed_field * MV_PER_M
    by_lead = np.sqrt(np.array(leads_minutes) / 60 / WHOLE_MARGIN_HOURS).clip(max=1)
    return np.outer(np.interp(driving, MAIN_PHASE_MV_PER_M, [0, 1]), by_lead)


class IntervalInflation(NamedTuple):
    """The adjustments to the intervals, beyond what the held-out errors give."""

    excursion: np.ndarray  # how far each row's inputs are outside the training range
    margin: np.ndarray  # from `main_phase_margin`
    northward: np.ndarray | float = 0  # each row's weight of a northward IMF, as [row, 1]
    northward_reach: np.ndarray | float = 0  # nT, by lead time

    def under_northward_imf(
        self, share: np.ndarray, leads_minutes: list[int]
    ) -> "IntervalInflation":
        """Drop the main-phase margin under a northward IMF, and cap errors at measured ones."""
        hours_to_end = np.array(leads_minutes) / 60 + 1
        return self._replace(
            margin=(1 - share[:, None]) * self.margin,
            northward=share[:, None],
            northward_reach=NORTHWARD_REACH_NT * np.sqrt(hours_to_end / (WHOLE_MARGIN_HOURS + 1)),
        )


class Uncertainty(NamedTuple):
    """The calibrations of a model. An early stored one has no `of_lowest` and no `positions`."""

    of_index: Calibration
    of_lowest: Calibration | None  # of the lowest index from the issue up to each lead time
    positions: np.ndarray  # of the features that are covariates; stored as "telling"

    def columns(
        self,
        forecast: np.ndarray,
        covariates: Covariates,
        inflation: IntervalInflation | None,
        levels: Levels,
    ) -> Forecast:
        """Make the table's columns: those of each bin, then the cumulative ones up to it."""
        index = _widened(self.of_index.around(forecast, covariates), forecast, inflation)
        columns = {"forecast": forecast, "q05": index.quantile(0.05), "q95": index.quantile(0.95)}
        columns |= {name: index.probability(level) for name, level in levels.items()}
        if self.of_lowest is None or inflation is None:
            return columns

        columns["q05"] = np.minimum(columns["q05"], forecast).clip(min=DEEPEST_NT)
        columns["q95"] = np.maximum(columns["q95"], forecast)
        so_far = np.minimum.accumulate(forecast, axis=1)
        lowest = _widened(self.of_lowest.around(so_far, covariates), so_far, inflation)
        for name, level in levels.items():
            probability = np.maximum(lowest.probability(level), columns[name])
            columns[cumulative_column(name)] = np.maximum.accumulate(probability, axis=1)
        columns["lowest"] = _no_higher(lowest.quantile(0.5), forecast)
        columns["lowest_q05"] = _no_higher(lowest.quantile(0.05), columns["q05"])
        columns["lowest_q95"] = _no_higher(lowest.quantile(0.95), columns["q95"])
        return columns

    def arrays(self) -> dict[str, np.ndarray]:
        """List the arrays by their keys in the stored file."""
        if self.of_lowest is None:
            return self.of_index.arrays()
        of_lowest = self.of_lowest.arrays("lowest_") | {"telling": self.positions}
        return self.of_index.arrays() | of_lowest

    @classmethod
    def from_arrays(cls, arrays: dict[str, np.ndarray]) -> "Uncertainty":
        of_index = Calibration.from_arrays(arrays)
        if "telling" not in arrays:
            return cls(of_index, None, np.array([], int))
        return cls(of_index, Calibration.from_arrays(arrays, "lowest_"), arrays["telling"])


def fit_uncertainty(
    errors: np.ndarray,
    lowest_errors: np.ndarray,
    covariates: Covariates,
    positions: np.ndarray,
    widening: Sequence[float],
    steps: int,
    seed: int,
) -> Uncertainty:
    """Calibrate on out-of-fold errors in nT. `widening` has a factor for each state."""
    from ringcast.methods.ring_current.shape_training import fit_shape

    def fit(errors: np.ndarray) -> Calibration:
        has_target = np.isfinite(errors).any(axis=1)
        known = covariates.at(has_target)
        shape = fit_shape(errors[has_target], known, steps, seed)
        return with_quantiles(shape, errors[has_target], known, widening)

    return Uncertainty(fit(errors), fit(lowest_errors), positions)


def _widened(
    errors: Distribution, forecast: np.ndarray, inflation: IntervalInflation | None
) -> Distribution:
    """Inflate the intervals.

    At one range width outside the training range, each side is doubled, or half the forecast.
    """
    if inflation is None:
        return errors
    share = inflation.excursion.clip(max=1)[:, None]
    least = share * WIDEST_SHARE * abs(forecast)
    beyond_reach = (errors.below - inflation.northward_reach).clip(min=0)
    below = errors.below - inflation.northward * beyond_reach
    return errors._replace(
        below=np.maximum((1 + np.maximum(share, inflation.margin)) * below, least),
        above=np.maximum((1 + share) * errors.above, least),
    )


def _no_higher(lowest: np.ndarray, of_each_bin: np.ndarray) -> np.ndarray:
    """Keep the cumulative minimum at or below each bin's value, and from rising with lead time."""
    return np.minimum.accumulate(np.minimum(lowest, of_each_bin), axis=1).clip(min=DEEPEST_NT)
