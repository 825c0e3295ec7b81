"""The input of an analysis. Each defines `analyse(folds: Iterable[TrainedFold], folder: Path)`."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ringcast.folds.splits import Fold
from ringcast.training.data import data_for
from ringcast.training.forecasts import rows_to_forecast


class TrainedFold(NamedTuple):
    """One fold's trained model, with its windows and the study's whole series."""

    name: str
    windows: Fold
    model: Any  # an analysis may need more of its method than `Model` promises
    series: pd.DataFrame

    def test_rows(self) -> pd.DataFrame:
        return rows_to_forecast(self.model, self.series, self.windows.test)

    def times_by_role(self, most: int) -> dict[str, pd.DatetimeIndex]:
        """The fold's training, validation and test rows, each thinned to about `most`."""
        data = data_for(self.model, self.series, self.windows)
        test = pd.DatetimeIndex(self.test_rows()["time"].unique())
        roles = {"training": data.train, "validation": data.validation, "test": test}
        random = np.random.default_rng(self.model.task.seed)
        thinned = {}
        for role, times in roles.items():
            if len(times):
                is_kept = random.random(len(times)) * len(times) < most
                thinned[role] = times[is_kept]
        return thinned
