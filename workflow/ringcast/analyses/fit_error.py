"""Squared errors on each fold's training, validation and test rows, by intensity."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from ringcast.analyses.trained import TrainedFold
from ringcast.scores.intensities import INTENSITIES
from ringcast.storage.tables import write_table

MOST_ROWS = 15_000  # of each role in each fold


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    """Write sums.parquet, with the model's settings attached."""
    sums = []
    for fold in folds:
        for role, times in fold.times_by_role(MOST_ROWS).items():
            for intensity, table in _sums_by_intensity(fold, times).items():
                sums.append(table.assign(fold=fold.name, role=role, intensity=intensity))
    settings = fold.model.settings.model_dump(mode="json")
    write_table(folder / "sums.parquet", pd.concat(sums), settings=settings)


def _sums_by_intensity(fold: TrainedFold, times: pd.DatetimeIndex) -> dict[str, pd.DataFrame]:
    task = fold.model.task
    observed = task.targets(fold.series, times)
    squared = (fold.model.point(fold.series, times) - observed) ** 2
    tables = {}
    for intensity, (low, high) in INTENSITIES.items():
        chosen = (observed > low) & (observed <= high)
        by_lead = {
            "lead_minutes": task.leads_minutes,
            "squared": squared.sum(axis=0, where=chosen),
            "rows": chosen.sum(axis=0),
        }
        tables[intensity] = pd.DataFrame(by_lead)
    return tables
