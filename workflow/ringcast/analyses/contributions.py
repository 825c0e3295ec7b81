"""TreeSHAP: what each input, over its whole history, adds to each forecast of the trees."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
import shap

from ringcast.analyses.trained import TrainedFold
from ringcast.explanations.contributions import write_contributions

ROWS_AT_ONCE = 4000


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    rows, parts, bases, forecasts = [], [], [], []
    for fold in folds:
        model, tested = fold.model, fold.test_rows()
        explainers = [shap.TreeExplainer(forest) for forest in model.forests]
        first_lags = np.cumsum([0, *model.lags().values()])[:-1]
        for start in range(0, len(tested), ROWS_AT_ONCE):
            rows.append(tested[start : start + ROWS_AT_ONCE])
            times = pd.DatetimeIndex(rows[-1]["time"])
            features = model.features(fold.series, times)
            by_lag = (each.shap_values(features, check_additivity=False) for each in explainers)
            parts.append(
                np.stack([np.add.reduceat(values, first_lags, axis=1) for values in by_lag], axis=1)
            )
            bases.append(
                np.tile(np.ravel([each.expected_value for each in explainers]), (len(times), 1))
            )
            forecasts.append(model.point(fold.series, times))
    values = map(np.concatenate, (parts, bases, forecasts))
    write_contributions(
        folder, pd.concat(rows), model.task.leads_minutes, list(model.lags()), *values
    )
