"""Quantiles of the errors in units of their forecast σ, for each role, over all folds."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ringcast.analyses.trained import TrainedFold
from ringcast.tables import write_table

MOST_ROWS = 1000
NORMAL = np.linspace(0.005, 0.995, 199)


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    scores = defaultdict(list)
    for fold in folds:
        task = fold.model.task
        for role, times in fold.times_by_role(MOST_ROWS).items():
            forecast = fold.model.predict(fold.series, times)
            sigma = (forecast["q95"] - forecast["q05"]) / (2 * ndtri(0.95))
            scores[role].append((task.targets(fold.series, times) - forecast["forecast"]) / sigma)
    tables = [
        pd.DataFrame(
            {
                "role": role,
                "lead_minutes": lead,
                "normal": ndtri(NORMAL),
                "z": np.nanquantile(z, NORMAL),
            }
        )
        for role, parts in scores.items()
        for lead, z in zip(task.leads_minutes, np.concatenate(parts).T, strict=True)
    ]
    write_table(folder / "quantiles.parquet", pd.concat(tables))
