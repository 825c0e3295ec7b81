"""Quantiles of the errors in units of their forecast σ, for training, validation and test rows."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ringcast.analyses.trained import TrainedFold
from ringcast.storage.tables import write_table

MOST_ROWS = 1000  # of each role in each fold
LEVELS = np.linspace(0.005, 0.995, 199)
SIGMAS_FROM_Q05_TO_Q95 = 2 * ndtri(0.95)


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    """Write quantiles.parquet, with a normal distribution's quantiles beside those found."""
    scores = defaultdict(list)
    for fold in folds:
        for role, times in fold.times_by_role(MOST_ROWS).items():
            scores[role].append(_z_scores(fold, times))
    tables = []
    for role, by_fold in scores.items():
        by_lead = np.concatenate(by_fold).T
        for lead, lead_scores in zip(fold.model.task.leads_minutes, by_lead, strict=True):
            quantiles = {"normal": ndtri(LEVELS), "z": np.nanquantile(lead_scores, LEVELS)}
            tables.append(pd.DataFrame({"role": role, "lead_minutes": lead, **quantiles}))
    write_table(folder / "quantiles.parquet", pd.concat(tables))


def _z_scores(fold: TrainedFold, times: pd.DatetimeIndex) -> np.ndarray:
    predicted = fold.model.predict(fold.series, times)
    sigma = (predicted["q95"] - predicted["q05"]) / SIGMAS_FROM_Q05_TO_Q95
    observed = fold.model.task.targets(fold.series, times)
    return (observed - predicted["forecast"]) / sigma
