"""One scikit-learn regressor for each lead time, on every lag of the inputs."""

import inspect
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import numpy as np
import pandas as pd
import skops.io
from sklearn.base import BaseEstimator, is_regressor
from threadpoolctl import threadpool_limits

from ringcast.errors import RingcastError
from ringcast.folds.purge import TrainingData
from ringcast.methods.estimators.settings import CLASS_NAME, LIBRARIES, SklearnSettings
from ringcast.models.base import Forecast
from ringcast.models.lagged import LaggedModel

FILE = "estimators.skops"
ROWS_AT_ONCE = 10_000
# What fitted estimators hold besides classes of the LIBRARIES, and skops does not trust by itself
PLAIN_DATA = {"builtins.bytearray", "numpy.dtype", "scipy.interpolate._interpolate.interp1d"}


class Estimators(LaggedModel):
    settings: SklearnSettings
    estimators: list[Any]

    def fit(self, data: TrainingData) -> None:
        self.learn_scales(data.series, data.times)
        features = self._features(data.series, data.times)
        self.estimators = []
        for change in self.changes(data.series, data.times).T:
            known = np.isfinite(change)
            try:
                with threadpool_limits(self.threads):
                    self.estimators.append(self._untrained().fit(features[known], change[known]))
            except (TypeError, ValueError) as error:
                cause = " ".join(str(error).split())
                raise RingcastError(f"Cannot train {self.settings.estimator}: {cause}") from None

    def _untrained(self) -> Any:
        name = self.settings.estimator
        estimator_class = _library_class(name)
        if not estimator_class or not issubclass(estimator_class, BaseEstimator):
            raise RingcastError(f"There is no estimator {name}. Check the model's `estimator`.")
        estimator = estimator_class(**self.settings.parameters)
        if not is_regressor(estimator):
            raise RingcastError(f"{name} is not a regressor. Check the model's `estimator`.")
        if estimator.get_params().get("random_state", "absent") is None:
            estimator.set_params(random_state=self.task.seed)
        return estimator

    def _features(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        return self.windows(series, times).reshape(len(times), -1)

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        changes = np.empty((len(times), len(self.estimators)))
        for start in range(0, len(times), ROWS_AT_ONCE):
            rows = slice(start, start + ROWS_AT_ONCE)
            features = self._features(series, times[rows])
            with threadpool_limits(self.threads):
                by_lead = [estimator.predict(features) for estimator in self.estimators]
            changes[rows] = np.column_stack(by_lead)
        return {"forecast": self.as_index(changes, series, times)}

    def save(self, folder: Path) -> None:
        self.save_scales(folder)
        skops.io.dump(self.estimators, folder / FILE)

    def load(self, folder: Path) -> None:
        self.load_scales(folder)
        named = skops.io.get_untrusted_types(file=folder / FILE)
        if foreign := [name for name in named if not _is_trusted(name)]:
            raise RingcastError(
                f"{folder / FILE} names {foreign[0]!r}, which is not a class of scikit-learn or "
                "XGBoost. It is not loaded, since that could run any code."
            )
        self.estimators = skops.io.load(folder / FILE, trusted=named)


def _is_trusted(name: str) -> bool:
    return name in PLAIN_DATA or _library_class(name) is not None


def _library_class(name: str) -> type | None:
    """Find a class by name; None for a function, or a class that the library only imports."""
    if not CLASS_NAME.fullmatch(name):
        return None
    try:
        found = resolve_name(name)
    except (ImportError, AttributeError):
        return None
    is_in_library = inspect.isclass(found) and found.__module__.partition(".")[0] in LIBRARIES
    return found if is_in_library else None
