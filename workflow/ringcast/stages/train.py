"""Train one model on one fold."""

import logging
from pathlib import Path
from typing import Any

from ringcast.folds.splits import read_folds
from ringcast.models.base import Task
from ringcast.models.store import create_model, load_model, save_model
from ringcast.tables import read_table
from ringcast.training import data_for

log = logging.getLogger(__name__)


def run(
    method: str,
    settings: dict[str, Any],
    task: dict[str, Any],
    fold: str,
    series: Path,
    folds: Path,
    parts: list[Path],
    threads: int,
    output: Path,
) -> None:
    trained = {folder.parent.name: load_model(folder, threads) for folder in parts}
    model = create_model(method, settings, Task(**task), trained, threads)
    data = data_for(model, read_table(series), read_folds(folds)[fold])
    log.info("%d training rows, %d validation rows", len(data.train), len(data.validation))
    model.fit(data)
    save_model(model, output)
