"""Tuning boosted trees by cross-validation over training storms (Iong et al. 2022)."""

import logging
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np
import optuna
import xgboost as xgb

from ringcast.folds.purge import TrainingData, inner_folds
from ringcast.methods.trees.gbm import BoostedTrees, set_target

log = logging.getLogger(__name__)
FOLDS = 5
MOST_TREES = 500
PATIENCE = 20  # trees without a lower error
RANDOM_TRIALS = 5  # before the search follows what it has learned
SEARCHED = ("learning_rate", "max_depth", "min_child_weight", "column_share")


class Matrices(NamedTuple):
    """The rows of one inner fold."""

    train: xgb.DMatrix
    held_out: xgb.DMatrix


def tune_trees(
    model: BoostedTrees, data: TrainingData, trials: int
) -> tuple[dict[str, Any], float, float]:
    """Return the best settings at the first lead time, their RMSE, and the model's own RMSE."""
    folds = _matrices(model, data)

    def error(trial: optuna.Trial) -> float:
        tried = {
            "learning_rate": trial.suggest_float("learning_rate", 0.03, 0.3, log=True),
            "max_depth": trial.suggest_int("max_depth", 2, 6),
            "min_child_weight": trial.suggest_float("min_child_weight", 1, 50, log=True),
            "column_share": trial.suggest_float("column_share", 0.3, 1),
        }
        # DART rescales earlier trees, so the best round of a run cannot be read off it.
        model.settings = model.settings.model_copy(update=tried | {"dart": False})
        curve = _learning_curve(model.parameters(), folds)
        best_trees = int(curve.argmin()) + 1
        trial.set_user_attr("trees", best_trees)
        log.info("%s: RMSE %.3f with %d trees", tried, curve.min(), best_trees)
        return curve.min()

    sampler = optuna.samplers.TPESampler(seed=model.task.seed, n_startup_trials=RANDOM_TRIALS)
    search = optuna.create_study(sampler=sampler)
    search.enqueue_trial(model.settings.model_dump(include=set(SEARCHED)))
    search.optimize(error, n_trials=trials)
    best_settings = search.best_params | search.best_trial.user_attrs
    own_error = search.trials[0].values[0]
    return best_settings, search.best_value, own_error


def _matrices(model: BoostedTrees, data: TrainingData) -> list[Matrices]:
    history = timedelta(hours=model.settings.history_hours())
    gap_limit = timedelta(minutes=model.task.gap_limit_minutes)
    reach = history + gap_limit + max(model.task.leads)
    folds = []
    for trains, is_held_out in inner_folds(data, FOLDS, reach):
        train_times = data.times[trains][:: model.settings.row_stride]
        train = model.matrix(data.series, train_times)
        set_target(train, model.task.targets(data.series, train_times)[:, 0])
        held_out_times = data.times[is_held_out]
        held_out = xgb.DMatrix(model.features(data.series, held_out_times))
        set_target(held_out, model.task.targets(data.series, held_out_times)[:, 0])
        folds.append(Matrices(train, held_out))
    return folds


def _learning_curve(parameters: dict[str, Any], folds: list[Matrices]) -> np.ndarray:
    """The mean held-out RMSE after each tree. The folds grow in step, and stop together."""
    forests = [xgb.Booster(parameters, list(fold)) for fold in folds]
    curve: list[float] = []
    for tree in range(MOST_TREES):
        errors = []
        for forest, fold in zip(forests, folds, strict=True):
            forest.update(fold.train, tree)
            report = forest.eval(fold.held_out)  # such as "[0] eval-rmse:12.3"
            errors.append(float(report.rpartition(":")[2]))
        curve.append(float(np.mean(errors)))
        if tree - np.argmin(curve) >= PATIENCE:
            break
    return np.array(curve)
