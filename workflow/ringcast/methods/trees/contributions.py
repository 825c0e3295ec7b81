"""TreeSHAP: what each input, over its whole history, adds to each forecast of the trees."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
import shap

from ringcast.analyses.contributions import write_contributions
from ringcast.analyses.trained import TrainedFold

ROWS_AT_ONCE = 4000


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    """Write contributions.nc, for every test row of every fold."""
    rows = []
    parts = []
    bases = []
    forecasts = []
    for fold in folds:
        model = fold.model
        tested = fold.test_rows()
        explainers = [shap.TreeExplainer(forest) for forest in model.forests]
        for start in range(0, len(tested), ROWS_AT_ONCE):
            batch = tested[start : start + ROWS_AT_ONCE]
            times = pd.DatetimeIndex(batch["time"])
            features = model.features(fold.series, times)
            rows.append(batch)
            parts.append(_parts_by_input(explainers, features, model.lags()))
            # An explainer knows its true base only once it has explained something.
            base_by_lead = np.ravel([explainer.expected_value for explainer in explainers])
            bases.append(np.tile(base_by_lead, (len(times), 1)))
            forecasts.append(model.point(fold.series, times))
    write_contributions(
        folder,
        pd.concat(rows),
        model.task,
        list(model.lags()),
        np.concatenate(parts),
        np.concatenate(bases),
        np.concatenate(forecasts),
    )


def _parts_by_input(
    explainers: list[shap.TreeExplainer], features: np.ndarray, lags: dict[str, int]
) -> np.ndarray:
    """Sum the SHAP values over each input's lags, as [row, lead, input]."""
    first_columns = np.cumsum([0, *lags.values()])[:-1]
    by_lead = []
    for explainer in explainers:
        by_feature = explainer.shap_values(features, check_additivity=False)
        by_lead.append(np.add.reduceat(by_feature, first_columns, axis=1))
    return np.stack(by_lead, axis=1)
