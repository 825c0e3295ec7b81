"""Search for a tree model's settings, and write them as a config file."""

from pathlib import Path
from typing import Any

import yaml

from ringcast.errors import RingcastError
from ringcast.folds.splits import read_folds
from ringcast.methods.trees.gbm import BoostedTrees
from ringcast.methods.trees.tuning import tune_trees
from ringcast.models.base import Task
from ringcast.storage.files import write_text
from ringcast.storage.tables import read_table
from ringcast.training.data import data_for
from ringcast.training.store import create_model


def run(
    study: str,
    model: str,
    trials: int,
    method: str,
    settings: dict[str, Any],
    task: dict[str, Any],
    series: Path,
    folds: Path,
    threads: int,
    output: Path,
) -> None:
    trees = create_model(method, settings, Task(**task), threads=threads)
    fold, *other_folds = read_folds(folds).values()
    if not isinstance(trees, BoostedTrees):
        raise RingcastError(f"Only the method gbm can be tuned, and '{model}' is {method}.")
    if other_folds:
        raise RingcastError(
            f"'{study}' has several folds, and the training storms of one are the test storms of "
            "another. Tune in a study with one fold."
        )
    data = data_for(trees, read_table(series), fold)
    best, tuned_rmse, start_rmse = tune_trees(trees, data, trials)
    note = (
        f"# Cross-validated RMSE: {tuned_rmse:.3f}, from {start_rmse:.3f} as configured; "
        f"{trials} trials.\n"
    )
    config = {"studies": {study: {"settings": {model: best}}}}
    write_text(output, note + yaml.safe_dump(config))
