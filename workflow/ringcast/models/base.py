"""What every model is, and what it is asked. See docs/extending.md."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ringcast.folds.purge import TrainingData
from ringcast.series.grid import at_offsets
from ringcast.series.training_range import TrainingRange
from ringcast.storage.files import read_json, write_json

Forecast = dict[str, np.ndarray]  # columns of the forecast table, each as [time, lead]


def joined(batches: list[Forecast]) -> Forecast:
    """The times of each batch after those of the one before."""
    return {name: np.concatenate([each[name] for each in batches]) for name in batches[0]}


@dataclass(frozen=True)
class Task:
    """What a study asks of its models."""

    target: str  # the geomagnetic index
    step_minutes: int
    leads_minutes: list[int]
    at_l1: bool  # otherwise the wind is already shifted to the bow shock
    gap_filling: str
    gap_limit_minutes: int
    seed: int
    threshold: float = -100.0  # `probability` and `alarm` are for an index at or below this
    device: str = "cpu"

    @property
    def step(self) -> timedelta:
        """The length of a bin."""
        return timedelta(minutes=self.step_minutes)

    @property
    def leads(self) -> list[timedelta]:
        """From the time of issue to the start of each bin that is forecast."""
        return [timedelta(minutes=lead) for lead in self.leads_minutes]

    def steps(self, hours: float) -> int:
        """The nearest whole number of steps, which may be 0."""
        return round(hours * 60 / self.step_minutes)

    def targets(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """The index at each lead, as [time, lead]; NaN where it was not observed."""
        return at_offsets(series[[self.target]], times, self.leads)[..., 0]


@dataclass
class Model(ABC):
    """A method's file defines `Settings` and one subclass of this. A model that learns nothing
    needs only `predict`."""

    settings: Any
    task: Task
    parts: dict[str, "Model"] = field(default_factory=dict)
    threads: int = 1
    undoes_gap_filling: ClassVar[bool] = False  # and holds values instead, whatever the study does
    takes_any_threshold: ClassVar[bool] = False  # it may be changed after training
    # Where it takes any threshold, it gives a `probability_column` for each of these too.
    extra_thresholds: Sequence[float] = field(default=(), init=False, repr=False)
    # If `fit` sets it, it is stored, and a forecast says which inputs are outside it.
    training_range: TrainingRange | None = field(default=None, init=False, repr=False)

    @property
    def history(self) -> timedelta:
        """How far it, or any of its parts, looks back."""
        own = timedelta(hours=self.settings.history_hours())
        return max([own, *(part.history for part in self.parts.values())])

    def all_columns(self) -> list[str]:
        """The columns of the series that it, or any of its parts, reads."""
        of_parts = [name for part in self.parts.values() for name in part.all_columns()]
        return list(dict.fromkeys([*self.settings.columns(), *of_parts]))

    def available_features(self) -> list[str]:
        """The names of the features that the code computes. Without any, none are checked."""
        return []

    @cached_property
    def feature_order(self) -> list[str]:
        """The features that the weights take, in their order. It is stored and loaded with them."""
        return self.available_features()

    def outside_training(self, measured: pd.DataFrame, times: pd.DatetimeIndex) -> pd.DataFrame:
        """For each time, the inputs that lately left its `training_range`; NaN for the others."""
        assert self.training_range
        read = self.all_columns()
        indices = {}
        if self.settings.needs_index():
            indices[self.task.target] = measured[self.task.target].reindex(times).to_numpy()
        return self.training_range.outside(measured.filter(read), times, **indices)

    def fit(self, data: TrainingData) -> None:
        """Learn from `data.train`; choose what must be chosen on `data.validation`."""
        return

    @abstractmethod
    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        """A forecast for every time, whatever is missing, from rows up to that time only."""

    def point(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """The forecast alone. A model with costly intervals can offer a shorter way."""
        return self.predict(series, times)["forecast"]

    def save(self, folder: Path) -> None:
        """Write what `fit` learned, without pickle."""
        return

    def load(self, folder: Path) -> None:
        """Read what `save` wrote."""
        return


class PerLeadModel(Model):
    """A model that learns a few plain numbers for each lead."""

    fitted: list[Any]

    def save(self, folder: Path) -> None:
        write_json(folder / "fitted.json", {"leads": self.fitted})

    def load(self, folder: Path) -> None:
        self.fitted = read_json(folder / "fitted.json")["leads"]
