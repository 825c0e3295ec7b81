"""Selecting a model's training data from a fold."""

from datetime import timedelta

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.folds.purge import TrainingData, training_data
from ringcast.folds.splits import Fold
from ringcast.models.base import Model


def data_for(model: Model, series: pd.DataFrame, fold: Fold) -> TrainingData:
    """Select the fold's rows, purged for as far as this model looks back."""
    task = model.task
    gap_limit = timedelta(minutes=task.gap_limit_minutes)
    target = "dst" if model.settings.in_real_time() else task.target  # hourly years have only Dst
    data = training_data(series, fold, target, task.leads, model.history, gap_limit)
    if data.train.empty:
        first = min(window.start for window in fold.train)
        raise RingcastError(
            f"No rows to train on: the training windows, from {first:%Y-%m-%d}, have no "
            f"{target} or lie within reach of a held-out window."
        )
    return data
