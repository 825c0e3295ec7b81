"""The ensemble in both forms of `ringcast`: how it is blended, bounded, calibrated and stored.

    forecast = origin + unit × (share × networks + (1 − share) × (linear model + trees))

The origin is the last known index. Training needs torch and XGBoost; forecasting needs only NumPy.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from safetensors.numpy import load_file, save_file

from ringcast.methods.ring_current import extremes
from ringcast.methods.ring_current.calibration import Covariates
from ringcast.methods.ring_current.network import Networks, Scaling, mean_of_members
from ringcast.methods.ring_current.trees import RidgeAndTrees
from ringcast.methods.ring_current.uncertainty import (
    IntervalInflation,
    Levels,
    Uncertainty,
    conditions,
    covariate_positions,
    fit_uncertainty,
    main_phase_margin,
)
from ringcast.models.base import Forecast, Model
from ringcast.models.realtime import probability_column

GROUPS = 5  # of training rows; each network leaves one out
WEIGHTS_FILE = "weights.safetensors"


class Batch(NamedTuple):
    """The inputs of some forecasts, a row each."""

    features: np.ndarray  # standardised
    origin: np.ndarray  # nT
    state: np.ndarray  # a number for which inputs are available


class Prediction(NamedTuple):
    """The index and the σ of its error, each in nT as [row, lead]."""

    forecast: np.ndarray
    sigma: np.ndarray


class Ensemble(Model):
    takes_any_threshold = True
    scaling: Scaling
    networks: Networks
    boosted: dict[str, RidgeAndTrees]  # by the prefix of its keys in the stored file
    uncertainty: Uncertainty

    def blended(self, batch: Batch, served: Mapping[str, np.ndarray]) -> Prediction:
        """Average the networks with each linear model and its trees, in the rows that it serves."""
        change, sigma = self._by_networks(batch.features, slice(None))
        share = self.settings.network_share
        for prefix, rows in served.items():
            if rows.any():
                by_trees = self.boosted[prefix].change(batch.features[rows])
                change[rows] = share * change[rows] + (1 - share) * by_trees
        return self._in_nanotesla(batch, change, sigma)

    def out_of_fold(self, batch: Batch, groups: np.ndarray) -> Prediction:
        """Forecast each row by only the networks that did not learn from its group."""
        change = np.zeros((len(groups), len(self.task.leads)), np.float32)
        sigma = np.ones_like(change)
        for group in np.unique(groups):
            rows = groups == group
            members = slice(group, None, GROUPS)
            change[rows], sigma[rows] = self._by_networks(batch.features[rows], members)
        return self._in_nanotesla(batch, change, sigma)

    def _by_networks(self, features: np.ndarray, members: slice) -> tuple[np.ndarray, np.ndarray]:
        leads = len(self.task.leads)  # a network may have outputs that serve only in training
        change, sigma = mean_of_members(self.networks.members(members), features)
        return change[:, :leads], sigma[:, :leads]

    def _in_nanotesla(self, batch: Batch, change: np.ndarray, sigma: np.ndarray) -> Prediction:
        unit = self.scaling.unit[: len(self.task.leads)]
        return Prediction(batch.origin[:, None] + unit * change, unit * sigma)

    def intensity(self, batch: Batch, forecast: np.ndarray) -> np.ndarray:
        """Estimate how strong the storm is now, in nT. The last known index may be old."""
        return forecast[:, 0]

    def _covariates(self, batch: Batch, predicted: Prediction, positions: np.ndarray) -> Covariates:
        forecast, sigma = predicted
        known = conditions(batch.features[:, positions], batch.origin, forecast, sigma)
        return Covariates(sigma, self.intensity(batch, forecast), batch.state, known)

    def calibrate(
        self,
        batch: Batch,
        out_of_fold: Prediction,
        observed: np.ndarray,
        lowest: np.ndarray,
        widening: Sequence[float],
        steps: int,
    ) -> None:
        """Fit the distributions of the errors, of the index and of its lowest value so far."""
        positions = covariate_positions(self.feature_order)
        covariates = self._covariates(batch, out_of_fold, positions)
        errors = observed - out_of_fold.forecast
        lowest_errors = lowest - np.minimum.accumulate(out_of_fold.forecast, axis=1)
        self.uncertainty = fit_uncertainty(
            errors, lowest_errors, covariates, positions, widening, steps, self.task.seed
        )

    def inflation(self, features: pd.DataFrame, excursion: np.ndarray) -> IntervalInflation:
        """Find the interval inflation outside the training range, and in a main phase."""
        return IntervalInflation(excursion, main_phase_margin(features, self.task.leads_minutes))

    @property
    def levels(self) -> Levels:
        """The threshold and the extra ones, by the columns of their probabilities."""
        extra = {probability_column(level): level for level in self.extra_thresholds}
        return {"probability": self.task.threshold} | extra

    def columns(
        self,
        batch: Batch,
        predicted: Prediction,
        excess_ring_current: np.ndarray,
        inflation: IntervalInflation | None,
        levels: Levels,
    ) -> Forecast:
        """Bound the forecast, and add its intervals and probabilities."""
        covariates = self._covariates(batch, predicted, self.uncertainty.positions)
        forecast = predicted.forecast
        if self.training_range:
            forecast = (forecast + excess_ring_current).astype(forecast.dtype)
            covariates = covariates._replace(intensity=self.intensity(batch, forecast))
            forecast = extremes.saturated(forecast, batch.origin)
        return self.uncertainty.columns(forecast, covariates, inflation, levels)

    def other_arrays(self) -> dict[str, np.ndarray]:
        """List the extra arrays that a form of the model stores."""
        return {}

    def save(self, folder: Path) -> None:
        arrays = self.scaling._asdict() | self.networks._asdict() | self.uncertainty.arrays()
        for prefix, boosted in self.boosted.items():
            arrays |= boosted.arrays(prefix)
        save_file(arrays | self.other_arrays(), folder / WEIGHTS_FILE)

    def load(self, folder: Path) -> None:
        self.restore(load_file(folder / WEIGHTS_FILE))

    def restore(self, arrays: dict[str, np.ndarray]) -> None:
        self.scaling = Scaling(*(arrays[name] for name in Scaling._fields))
        self.networks = Networks(*(arrays[name] for name in Networks._fields))
        prefixes = [key.removesuffix("linear") for key in sorted(arrays) if key.endswith("linear")]
        self.boosted = {prefix: RidgeAndTrees.from_arrays(arrays, prefix) for prefix in prefixes}
        self.uncertainty = Uncertainty.from_arrays(arrays)
