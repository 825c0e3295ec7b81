"""Our own model: learned ring-current equations, averaged with a linear model and boosted trees.

Its parts are in ring_current/. Training needs torch and XGBoost; forecasting needs only NumPy.
"""

import logging
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
from safetensors.numpy import load_file, save_file

from ringcast.building_blocks.last_index import last_index
from ringcast.building_blocks.ring_current import trees
from ringcast.building_blocks.ring_current.calibration import calibrated, error_quantiles
from ringcast.building_blocks.ring_current.features import HOLD_HOURS, PLASMA, features, measured
from ringcast.building_blocks.ring_current.network import forward
from ringcast.folds.purge import TrainingData, inner_folds
from ringcast.models.base import Forecast, Model
from ringcast.settings.ringcast import Settings

log = logging.getLogger(__name__)
GROUPS = 5
RIDGE = 3e-3
ROWS_AT_ONCE, FEATURES_AT_ONCE = 256, 100_000


class Ringcast(Model):
    settings: Settings
    undoes_gap_filling = True
    learned: dict[str, np.ndarray]

    def fit(self, data: TrainingData) -> None:
        from ringcast.building_blocks.ring_current.training import train_networks

        table, times, now = self._table(data.series), data.times, self._now(data.series, data.times)
        masked = [
            table,
            table.assign(density=np.nan, temperature=np.nan),
            table.assign(**dict.fromkeys(PLASMA, np.nan)),
        ]
        x = np.stack(
            [features(version, times, self.task, self.settings.memory_hours) for version in masked]
        )
        y = (self.task.targets(data.series, times) - now).astype(np.float32)
        spread = x[0].std(axis=0, dtype=float)
        scaling = {
            "mean": x[0].mean(axis=0, dtype=float),
            "spread": np.where(spread > 1e-2, spread, 1),
            "unit": np.nanstd(y, axis=0) + 1e-3,
        }
        self.learned = {name: values.astype(np.float32) for name, values in scaling.items()}
        x -= self.learned["mean"]
        x /= self.learned["spread"]
        y /= self.learned["unit"]

        folds = inner_folds(data, GROUPS, max(self.task.leads) + timedelta(hours=HOLD_HOURS))
        pools = [np.flatnonzero(train) for train, _ in folds] * self.settings.repeats
        self.learned |= train_networks(self, x, y, pools)
        self._fit_linear_and_trees(x, y)
        self._calibrate(x[0], y, now, [held for _, held in folds])

    def _fit_linear_and_trees(self, x: np.ndarray, y: np.ndarray) -> None:
        """On rows at least a quarter of an hour apart, of which some lack their plasma."""
        rows = np.arange(0, len(y), max(self.task.steps(0.25), 1))
        x, y = (
            np.concatenate([x[0, rows], x[1, rows[::11]], x[2, rows[5::11]]]),
            np.concatenate([y[rows], y[rows[::11]], y[rows[5::11]]]),
        )
        known = np.isfinite(y).all(axis=1)
        design = np.column_stack([x[known], np.ones(known.sum())])
        normal = design.T @ design / len(design) + RIDGE * np.eye(design.shape[1])
        self.learned["linear"] = np.ascontiguousarray(
            np.linalg.solve(normal, design.T @ y[known] / len(design)), np.float32
        )
        self.learned |= trees.grow(
            x, y - self._linear(x), self.settings.trees, self.task.seed, self.threads
        )

    def _calibrate(
        self, x: np.ndarray, y: np.ndarray, now: np.ndarray, held_out: list[np.ndarray]
    ) -> None:
        """Each row is forecast by the networks that never saw its storm."""
        change, sigma = np.zeros_like(y), np.ones_like(y)
        for group, rows in enumerate(held_out):
            change[rows], sigma[rows] = self._networks(x[rows], slice(group, None, GROUPS))
        unit = self.learned["unit"]
        log.info(
            "Cross-validated RMSE of the networks: %s nT",
            unit * np.nanmean((y - change) ** 2, axis=0) ** 0.5,
        )
        self.learned["quantiles"] = error_quantiles(
            (y - change) / sigma, self._intensity(now, now + unit * change)
        )

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        table, learned, share = self._table(series), self.learned, self.settings.network_share
        changes, sigmas = [], []
        for start in range(0, len(times), FEATURES_AT_ONCE):
            x = features(
                table,
                times[start : start + FEATURES_AT_ONCE],
                self.task,
                self.settings.memory_hours,
            )
            x = (x - learned["mean"]) / learned["spread"]
            change, sigma = self._networks(x, slice(None))
            boosted = self._linear(x) + np.concatenate(
                [trees.evaluate(learned, piece) for piece in _pieces(x)]
            )
            changes.append(share * change + (1 - share) * boosted)
            sigmas.append(sigma)
        now = self._now(series, times)
        forecast, sigma = (
            now + learned["unit"] * np.concatenate(changes),
            learned["unit"] * np.concatenate(sigmas),
        )
        return calibrated(
            forecast,
            sigma,
            self._intensity(now, forecast),
            learned["quantiles"],
            self.task.threshold,
        )

    def _networks(self, x: np.ndarray, members: slice) -> tuple[np.ndarray, np.ndarray]:
        weights = {
            name: value[members].astype(np.float32)
            for name, value in self.learned.items()
            if value.dtype == np.float16
        }
        change, log_sigma = np.concatenate(
            [np.mean(forward(weights, piece), axis=1) for piece in _pieces(x)], axis=1
        )
        return change, np.exp(log_sigma.clip(max=5))

    def _linear(self, x: np.ndarray) -> np.ndarray:
        return x @ self.learned["linear"][:-1] + self.learned["linear"][-1]

    def _table(self, series: pd.DataFrame) -> pd.DataFrame:
        return measured(
            series, self.settings.columns() + [self.task.target] * self.settings.use_index
        )

    def _now(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """What the change is measured from."""
        return (
            last_index(series[self.task.target], times, HOLD_HOURS)[:, None]
            if self.settings.use_index
            else np.zeros((len(times), 1))
        )

    def _intensity(self, now: np.ndarray, forecast: np.ndarray) -> np.ndarray:
        return (now if self.settings.use_index else forecast)[:, 0]

    def save(self, folder: Path) -> None:
        save_file(self.learned, folder / "weights.safetensors")

    def load(self, folder: Path) -> None:
        self.learned = load_file(folder / "weights.safetensors")


def _pieces(x: np.ndarray) -> list[np.ndarray]:
    """Few enough rows to fit the processor's cache."""
    return [x[start : start + ROWS_AT_ONCE] for start in range(0, len(x), ROWS_AT_ONCE)]
