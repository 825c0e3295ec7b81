"""The weight that a CNN ensemble gives each image, by the time from the image to the target."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from ringcast.analyses.trained import TrainedFold
from ringcast.storage.tables import write_table


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    """Write weights.parquet, for the first lead time of each fold."""
    rows = []
    for fold in folds:
        task = fold.model.task
        for steps_ago, weight in enumerate(fold.model.fitted[0]["weights"]):
            delay_minutes = task.leads_minutes[0] + steps_ago * task.step_minutes
            rows.append({"fold": fold.name, "delay_hours": delay_minutes / 60, "weight": weight})
    write_table(folder / "weights.parquet", pd.DataFrame(rows))
