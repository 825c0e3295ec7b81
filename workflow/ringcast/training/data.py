"""Selecting a model's training data from a fold."""

from dataclasses import replace
from datetime import timedelta

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.folds.purge import TrainingData, training_data
from ringcast.folds.splits import Fold
from ringcast.models.base import Model
from ringcast.series.blocks import begins_a_block
from ringcast.series.training_periods import TrainingPeriods


def data_for(model: Model, series: pd.DataFrame, fold: Fold) -> TrainingData:
    """Select the fold's rows, purged for as far as this model looks back."""
    task = model.task
    gap_limit = timedelta(minutes=task.gap_limit_minutes)
    is_operational = model.settings.in_real_time()
    target = _learned_index(model)
    data = training_data(series, fold, target, task.target_offsets, model.history, gap_limit)
    if task.has_blocks and not is_operational:
        train, validation = (
            rows[begins_a_block(rows, task.index, task.step)]
            for rows in (data.train, data.validation)
        )
        data = replace(data, train=train, validation=validation)
    if data.train.empty:
        first = min(window.start for window in fold.train)
        raise RingcastError(
            f"No rows to train on: the training windows, from {first:%Y-%m-%d}, have no "
            f"{target} or lie within reach of a held-out window."
        )
    return data


def training_periods(model: Model, data: TrainingData) -> TrainingPeriods:
    """Find the periods whose index the model learns from these data."""
    last = data.series[_learned_index(model)].last_valid_index()
    return TrainingPeriods.of(data.times, max(model.task.target_offsets), last)


def _learned_index(model: Model) -> str:
    """Name the index that a training row must have. In real time, SYM-H also learns from Dst."""
    is_operational = model.settings.in_real_time()
    return "dst" if is_operational and model.task.target == "symh" else model.task.target
