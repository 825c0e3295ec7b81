"""Train one model on one fold."""

import logging
import time
from pathlib import Path
from typing import Any, cast

from ringcast.folds.splits import fold_of_all_data, read_folds
from ringcast.models.base import Task
from ringcast.planning.as_planned import require_unchanged_code
from ringcast.storage.files import atomic, read_json, write_json, write_text
from ringcast.storage.tables import read_table
from ringcast.training.data import data_for, training_periods
from ringcast.training.store import SMOOTHED_MARKER, create_model, load_model, save_model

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
    device = Task(**task).device
    trained = {folder.parent.name: load_model(folder, threads, device) for folder in parts}
    model = create_model(method, settings, Task(**task), trained, threads)
    require_unchanged_code()
    all_folds = read_folds(folds)
    windows = fold_of_all_data(all_folds) if fold == "all" else all_folds[fold]
    table = read_table(series)
    data = data_for(model, table, windows)
    log.info("%d training rows, %d validation rows", len(data.train), len(data.validation))
    started = time.process_time()
    model.fit(data)
    model.training_periods = training_periods(model, data)
    if method == "cnn":  # it is fully trained and reads no index, so its outputs can be stored
        cast(Any, model).store_outputs(table["images"], table.attrs["cubes"])
    with atomic(output) as folder:
        save_model(model, folder)
        if table.attrs.get("smoothed_index"):
            write_text(folder / SMOOTHED_MARKER, "It was trained on an index that looks ahead.\n")
        own_seconds = time.process_time() - started
        parts_seconds = sum(read_json(part / "cost.json")["seconds"] for part in parts)
        write_json(folder / "cost.json", {"seconds": own_seconds + parts_seconds})
