"""Squared errors on each fold's training, validation and test rows, by intensity."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.analyses.trained import TrainedFold
from ringcast.tables import write_table

MOST_ROWS = 15_000
BINS = {
    "≤ −100 nT": (-np.inf, -100),
    "−100 to −50 nT": (-100, -50),
    "> −50 nT": (-50, np.inf),
    "all": (-np.inf, np.inf),
}


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    sums = []
    for fold in folds:
        task = fold.model.task
        for role, times in fold.times_by_role(MOST_ROWS).items():
            observed = task.targets(fold.series, times)
            squared = (fold.model.point(fold.series, times) - observed) ** 2
            for name, (low, high) in BINS.items():
                chosen = (observed > low) & (observed <= high)
                by_lead = {
                    "lead_minutes": task.leads_minutes,
                    "squared": squared.sum(axis=0, where=chosen),
                    "rows": chosen.sum(axis=0),
                }
                sums.append(pd.DataFrame(by_lead).assign(fold=fold.name, role=role, intensity=name))
    write_table(
        folder / "sums.parquet",
        pd.concat(sums),
        settings=fold.model.settings.model_dump(mode="json"),
    )
