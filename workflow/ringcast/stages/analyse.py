"""Run one analysis over a model's folds."""

import importlib
from pathlib import Path

from ringcast.analyses.trained import TrainedFold
from ringcast.folds.splits import read_folds
from ringcast.storage.files import atomic
from ringcast.storage.tables import read_table
from ringcast.training.registry import ANALYSES
from ringcast.training.store import load_model


def run(
    analysis: str,
    series: Path,
    folds: Path,
    models: list[Path],
    threads: int,
    output: Path,
    device: str = "cpu",
) -> None:
    table = read_table(series)
    windows = read_folds(folds)
    trained = (
        TrainedFold(folder.name, windows[folder.name], load_model(folder, threads, device), table)
        for folder in models
        if folder.name in windows
    )
    module = importlib.import_module(f"ringcast.{ANALYSES[analysis]}")
    with atomic(output) as folder:
        folder.mkdir()
        module.analyse(trained, folder)
