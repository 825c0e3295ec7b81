"""Tuning boosted trees by cross-validation over training storms (Iong et al. 2022)."""

import logging
from datetime import timedelta
from typing import Any

import numpy as np
import optuna
import xgboost as xgb

from ringcast.folds.purge import TrainingData, inner_folds
from ringcast.models.gbm import BoostedTrees, set_target

log = logging.getLogger(__name__)
FOLDS, MOST_TREES, PATIENCE = 5, 500, 20
SEARCHED = ("learning_rate", "max_depth", "min_child_weight", "column_share")


def tune_trees(
    model: BoostedTrees, data: TrainingData, trials: int
) -> tuple[dict[str, Any], float, float]:
    """The best settings at the first lead, their RMSE, and that of the model's own settings."""
    pairs = _matrices(model, data)

    def error(trial: optuna.Trial) -> float:
        tried = {
            "learning_rate": trial.suggest_float("learning_rate", 0.03, 0.3, log=True),
            "max_depth": trial.suggest_int("max_depth", 2, 6),
            "min_child_weight": trial.suggest_float("min_child_weight", 1, 50, log=True),
            "column_share": trial.suggest_float("column_share", 0.3, 1),
        }
        # DART rescales earlier trees, so the best round of a run cannot be read off it.
        model.settings = model.settings.model_copy(update=tried | {"dart": False})
        curve = _learning_curve(model.parameters(), pairs)
        trial.set_user_attr("trees", int(curve.argmin()) + 1)
        log.info("%s: %.3f nT with %d trees", tried, curve.min(), curve.argmin() + 1)
        return curve.min()

    search = optuna.create_study(
        sampler=optuna.samplers.TPESampler(seed=model.task.seed, n_startup_trials=5)
    )
    search.enqueue_trial(model.settings.model_dump(include=set(SEARCHED)))
    search.optimize(error, n_trials=trials)
    return (
        search.best_params | search.best_trial.user_attrs,
        search.best_value,
        search.trials[0].values[0],
    )


def _matrices(model: BoostedTrees, data: TrainingData) -> list[list[xgb.DMatrix]]:
    reach = timedelta(
        hours=model.settings.history_hours(), minutes=model.task.gap_limit_minutes
    ) + max(model.task.leads)
    pairs = []
    for train, held in inner_folds(data, FOLDS, reach):
        times = data.times[train][:: model.settings.row_stride], data.times[held]
        pair = [
            model.matrix(data.series, times[0]),
            xgb.DMatrix(model.features(data.series, times[1])),
        ]
        for matrix, rows in zip(pair, times, strict=True):
            set_target(matrix, model.task.targets(data.series, rows)[:, 0])
        pairs.append(pair)
    return pairs


def _learning_curve(parameters: dict[str, Any], pairs: list[list[xgb.DMatrix]]) -> np.ndarray:
    """The mean held-out RMSE after each tree. The folds grow in step, and stop together."""
    forests = [xgb.Booster(parameters, pair) for pair in pairs]
    curve: list[float] = []
    while len(curve) < MOST_TREES and len(curve) - np.argmin(curve or [0]) <= PATIENCE:
        errors = []
        for forest, (train, held) in zip(forests, pairs, strict=True):
            forest.update(train, len(curve))
            errors.append(float(forest.eval(held).rpartition(":")[2]))
        curve.append(float(np.mean(errors)))
    return np.array(curve)
