"""Shapley values by input for any model, through the strongest test storm."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from ringcast.analyses.trained import TrainedFold
from ringcast.explanations.contributions import write_contributions
from ringcast.explanations.shapley import explain


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    def index(fold: TrainedFold) -> pd.Series:
        return fold.series[fold.model.task.target].reindex(fold.test_rows()["time"])

    fold = min(folds, key=lambda fold: index(fold).fillna(0).min())
    rows, peak = fold.test_rows(), index(fold).argmin()
    near = (rows["time"] - rows["time"][peak]).abs() <= pd.Timedelta(days=3)
    rows = rows[near & (rows["storm"].fillna("") == rows["storm"].fillna("")[peak])]
    times = pd.DatetimeIndex(rows["time"])
    inputs, parts, base = explain(fold.model, fold.series, times)
    write_contributions(
        folder,
        rows,
        fold.model.task.leads_minutes,
        inputs,
        parts,
        base,
        fold.model.point(fold.series, times),
    )
