"""The weight that a CNN ensemble gives each image, by the time from the image to the target."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from ringcast.analyses.trained import TrainedFold
from ringcast.tables import write_table


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    weights = [
        (
            fold.name,
            (fold.model.task.leads_minutes[0] + n * fold.model.task.step_minutes) / 60,
            weight,
        )
        for fold in folds
        for n, weight in enumerate(fold.model.fitted[0]["weights"])
    ]
    write_table(
        folder / "weights.parquet", pd.DataFrame(weights, columns=["fold", "delay_hours", "weight"])
    )
