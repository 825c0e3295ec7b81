"""The base class of every model, and the forecasting task it is given. See docs/extending.md."""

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
from ringcast.series.blocks import wait_for_block, wait_for_target
from ringcast.series.grid import at_offsets, latest
from ringcast.series.training_periods import TrainingPeriods
from ringcast.series.training_range import TrainingRange
from ringcast.storage.files import read_json, write_json
from ringcast.targets import DST, SYMH, Target, find_target

Forecast = dict[str, np.ndarray]  # columns of the forecast table, each as [time, lead]


def joined(batches: list[Forecast]) -> Forecast:
    """Concatenate the forecasts of several batches along time."""
    return {name: np.concatenate([each[name] for each in batches]) for name in batches[0]}


@dataclass(frozen=True)
class Task:
    """The forecasting task of a study: its target index, time step, lead times and gap filling."""

    target: str  # the index's column
    step_minutes: int
    leads_minutes: list[int]
    at_l1: bool  # otherwise the solar wind is already shifted to the bow shock
    gap_filling: str
    gap_limit_minutes: int
    seed: int
    threshold: float = -100.0  # `probability` and `alarm` are for reaching this level
    device: str = "cpu"
    own_target: str = ""  # the description of a target that is the user's own

    @property
    def index(self) -> Target:
        """The description of the target: its unit, its bounds and which values are stormy."""
        return find_target(self.own_target or self.target)

    @property
    def step(self) -> timedelta:
        """The length of a row."""
        return timedelta(minutes=self.step_minutes)

    @property
    def leads(self) -> list[timedelta]:
        """The lead times: from a forecast's `time` to the start of each bin that is forecast."""
        return [timedelta(minutes=lead) for lead in self.leads_minutes]

    def steps(self, hours: float) -> int:
        """Convert hours to the nearest whole number of steps, which may be 0."""
        return round(hours * 60 / self.step_minutes)

    @property
    def has_blocks(self) -> bool:
        """Whether the target's bins are longer than a row, as Kp's are. See series/blocks.py."""
        return bool(wait_for_block(self.index, self.step))

    @property
    def bin_step(self) -> timedelta:
        """The length of a bin that is forecast."""
        return self.step + wait_for_block(self.index, self.step)

    def start_times(self, rows: pd.DatetimeIndex) -> pd.DatetimeIndex:
        """Find the `time` of each row's forecast: the row's own, or the block in progress."""
        return (rows + self.step).floor(self.bin_step) if self.has_blocks else rows

    @property
    def target_offsets(self) -> list[timedelta]:
        """The time from a row that is forecast from, to the row that holds each of its targets."""
        wait = self.has_blocks * self.step + wait_for_target(self.index, self.step)
        return [lead + wait for lead in self.leads]

    def targets(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """Look up the index at each lead time, as [time, lead]; NaN where it was not observed."""
        first_known = self.start_times(times) + wait_for_target(self.index, self.step)
        return at_offsets(series[[self.target]], first_known, self.leads)[..., 0]

    def last_index(self, series: pd.DataFrame, times: pd.DatetimeIndex, hours: float) -> np.ndarray:
        """Find the index's last known value in the past `hours`, or else its quiet level."""
        last = latest(series[self.target], times, timedelta(hours=hours))
        return np.nan_to_num(last, nan=self.index.quiet)

    def is_storm(self, index: np.ndarray) -> np.ndarray:
        """Mark the values of the index that reach the threshold."""
        return self.index.reaches(index, self.threshold)


@dataclass
class Model(ABC):
    """The base class of all models. One that learns nothing needs only `predict`.

    A method's file defines `Settings` and one subclass of this.
    """

    settings: Any
    task: Task
    parts: dict[str, "Model"] = field(default_factory=dict)
    threads: int = 1
    undoes_gap_filling: ClassVar[bool] = False  # if so, it holds values, whatever the study does
    takes_any_threshold: ClassVar[bool] = False  # if so, it may be changed after training
    # A model that takes any threshold gives a `probability_column` for each of these too.
    extra_thresholds: Sequence[float] = field(default=(), init=False, repr=False)
    # If `fit` sets it, it is stored, and a forecast says which inputs are outside it.
    training_range: TrainingRange | None = field(default=None, init=False, repr=False)
    # The workflow sets it after `fit`, so that a forecast can say if it is in sample.
    training_periods: TrainingPeriods | None = field(default=None, init=False, repr=False)

    @property
    def history(self) -> timedelta:
        """The length of past data that the model, or any of its parts, reads."""
        own = timedelta(hours=self.settings.history_hours())
        return max([own, *(part.history for part in self.parts.values())])

    @property
    def reads_index(self) -> bool:
        """Whether the target's own past is an input."""
        return self.settings.needs_index() or self.task.target in self.settings.columns()

    @property
    def indices(self) -> list[Target]:
        """The indices that a forecast may draw on: the target, and for SYM-H also Dst."""
        return [SYMH, DST] if self.task.index == SYMH else [self.task.index]

    def all_columns(self) -> list[str]:
        """List the columns of the series that the model, or any of its parts, reads."""
        of_parts = [name for part in self.parts.values() for name in part.all_columns()]
        return list(dict.fromkeys([*self.settings.columns(), *of_parts]))

    def available_features(self) -> list[str]:
        """List the features that the code computes. Loading checks the stored names against it."""
        return []

    @cached_property
    def feature_order(self) -> list[str]:
        """The names of the features, in the order that the weights expect. Stored with them."""
        return self.available_features()

    def outside_training(self, measured: pd.DataFrame, times: pd.DatetimeIndex) -> pd.DataFrame:
        """Tabulate, by time, the recent input values outside `training_range`; NaN if inside."""
        assert self.training_range
        read = self.all_columns()
        indices = {}
        if self.reads_index:
            indices[self.task.target] = measured[self.task.target].reindex(times).to_numpy()
        return self.training_range.outside(measured.filter(read), times, **indices)

    def fit(self, data: TrainingData) -> None:
        """Learn from `data.train`. Use `data.validation` for early stopping or other choices."""
        return

    @abstractmethod
    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        """Forecast from each time, using only the rows up to it, whatever data are missing.

        Returns `forecast` in the index's unit or `probability`, and optionally `q05`, `q95` and
        `alarm`, each as an array of [time, lead].
        """

    def point(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """Return the point forecast as [time, lead]. Override this to skip costly intervals."""
        return self.predict(series, times)["forecast"]

    def save(self, folder: Path) -> None:
        """Write what `fit` learned, without pickle."""
        return

    def load(self, folder: Path) -> None:
        """Read what `save` wrote."""
        return


class PerLeadModel(Model):
    """A model that learns a few numbers for each lead time, in `fitted`, and saves them as JSON."""

    fitted: list[Any]

    def save(self, folder: Path) -> None:
        write_json(folder / "fitted.json", {"leads": self.fitted})

    def load(self, folder: Path) -> None:
        self.fitted = read_json(folder / "fitted.json")["leads"]
