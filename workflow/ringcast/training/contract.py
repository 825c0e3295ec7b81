"""The contract that every model must meet, which `ringcast check` tests on simulated data."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.models.base import Forecast, Model, Task
from ringcast.training.data import data_for
from ringcast.training.store import create_model, load_model, save_model
from ringcast.training.trial_data import CUTS, TrialData

TOLERANCE = 1e-6  # threads may add in another order
BATCH_TOLERANCE = 1e-3  # float32 sums differ with the length of the series
COLUMNS = ("forecast", "q05", "q95", "probability", "alarm")
PICKLE_START = b"\x80"
PICKLE_IN_ZIP = b"data.pkl"  # as torch.save writes it


class ContractViolation(RingcastError):
    """The error for a model that does not meet the contract."""


@dataclass
class Trial:
    """A task with its data, on which each model is trained once."""

    task: Task
    data: TrialData
    entries: dict[str, tuple[str, Any]]  # each model's method and settings
    trained: dict[str, Model] = field(default_factory=dict)

    def train(self, name: str) -> Model:
        method, settings = self.entries[name]
        parts = {part: self.model(part) for part in settings.parts()}
        model = create_model(method, settings.model_dump(mode="json"), self.task, parts)
        model.fit(data_for(model, self.data.series(), self.data.fold))
        return model

    def model(self, name: str) -> Model:
        if name not in self.trained:
            self.trained[name] = self.train(name)
        return self.trained[name]

    def forecast(self, model: Model, measured: pd.DataFrame | None = None) -> Forecast:
        return model.predict(self.data.series(measured), self.data.times)


def forecasts_every_row(trial: Trial, name: str) -> None:
    """The model forecasts every time and lead time, even in a data outage."""
    data = trial.data
    before_outage = data.measured.index.to_series() < data.times[5]
    shape = (len(data.times), len(trial.task.leads))
    for measured in (data.measured, data.measured.where(before_outage, axis=0)):
        forecast = trial.forecast(trial.model(name), measured)
        if not isinstance(forecast, dict) or not set(forecast) & set(COLUMNS):
            raise ContractViolation(
                f"`predict` must return a dict with some of: {', '.join(COLUMNS)}."
            )
        for column, values in forecast.items():
            if np.shape(values) != shape:
                raise ContractViolation(
                    f"`{column}` must be [time, lead], {shape}, not {np.shape(values)}."
                )
            if not np.isfinite(values).all():
                raise ContractViolation(
                    f"`{column}` has gaps where data are missing. Every row needs a value."
                )
        if np.any(forecast.get("q05", -np.inf) > forecast.get("q95", np.inf)):
            raise ContractViolation("`q05` is above `q95`.")


def sees_no_future(trial: Trial, name: str) -> None:
    """Later data change no forecast."""
    model = trial.model(name)
    before = trial.forecast(model)
    for cut in CUTS:
        time = trial.data.times[cut]
        after = trial.forecast(model, trial.data.changed_after(time))
        if change := difference(before, after, slice(cut + 1)):
            raise ContractViolation(
                f"It sees the future: changing the data after a forecast's time {change}."
            )


def keeps_to_its_history(trial: Trial, name: str) -> None:
    """The model looks no further back than it says."""
    model = trial.model(name)
    series = trial.data.series()
    for cut in CUTS:
        time = trial.data.times[cut : cut + 1]
        whole = model.predict(series, time)
        recent = model.predict(series[time[0] - model.history :], time)
        if change := difference(whole, recent, tolerance=BATCH_TOLERANCE):
            hours = model.history.total_seconds() / 3600
            raise ContractViolation(
                f"It looks further back than its history of {hours:g} h: leaving out older rows "
                f"{change}. Declare all of it in `history_hours`."
            )


def reloads(trial: Trial, name: str) -> None:
    """The model is stored without pickle, and reloads to the same forecasts."""
    model = trial.model(name)
    with TemporaryDirectory() as scratch:
        folder = Path(scratch, "model")
        save_model(model, folder)
        if pickles := [path.name for path in folder.rglob("*") if _is_pickle(path)]:
            raise ContractViolation(
                f"It stores {pickles[0]} by pickle, which can run any code as it loads."
            )
        reloaded = trial.forecast(load_model(folder))
    if change := difference(trial.forecast(model), reloaded):
        raise ContractViolation(
            f"Saving and reloading it {change}. `save` must store all that `fit` learns."
        )


def repeats_with_a_seed(trial: Trial, name: str) -> None:
    """The same seed trains the same model."""
    once = trial.forecast(trial.model(name))
    if change := difference(once, trial.forecast(trial.train(name))):
        raise ContractViolation(
            f"Training it again {change}. Seed all that is random with `self.task.seed`."
        )


CHECKS: dict[str, Callable[[Trial, str], None]] = {
    "rows": forecasts_every_row,
    "future": sees_no_future,
    "history": keeps_to_its_history,
    "reload": reloads,
    "seed": repeats_with_a_seed,
}


def difference(
    one: Forecast, other: Forecast, rows: slice = slice(None), tolerance: float = TOLERANCE
) -> str:
    """Describe how two forecasts differ, as in "moves `forecast` by up to 2.1"; empty if not."""
    if one.keys() != other.keys():
        return "changes its columns"
    for column in one:
        first, second = (np.asarray(each[column], float)[rows] for each in (one, other))
        if not np.allclose(first, second, rtol=0, atol=tolerance, equal_nan=True):
            return f"moves `{column}` by up to {np.abs(first - second).max():.3g}"
    return ""


def _is_pickle(path: Path) -> bool:
    if not path.is_file() or path.suffix == ".safetensors":  # which starts with any number
        return False
    content = path.read_bytes()
    return content.startswith(PICKLE_START) or PICKLE_IN_ZIP in content
