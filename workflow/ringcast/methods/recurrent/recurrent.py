"""Training the networks of networks.py, and forecasting with them (Wintoft and Wik 2021, 2.3)."""

import logging
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
import torch
from torch import Tensor, nn

from ringcast.folds.purge import TrainingData
from ringcast.methods.recurrent.networks import (
    NO_DROPOUT,
    Masks,
    Network,
    State,
    squared_gate_weights,
    start_with_constant_gates,
)
from ringcast.methods.recurrent.settings import RecurrentSettings
from ringcast.methods.recurrent.soap import Soap
from ringcast.models.base import Forecast
from ringcast.models.divergence import Diverged
from ringcast.models.neural.loop import batches, in_chunks, squared_error, train, weighted_batches
from ringcast.models.neural.network_model import NetworkModel, require_validation, start
from ringcast.models.neural.optimisers import Adam
from ringcast.series.grid import history
from ringcast.series.physics import calendar

log = logging.getLogger(__name__)
OPTIMISERS = {"adam": Adam, "soap": Soap}
LOSS_SIGMAS = 0.15  # the error whose loss is 1; small, so that gradient clipping acts
INPUT_SIGMAS = 3  # what standard scaling maps to 1
CHUNK_OVERLAP = 4  # a training row lies in about this many chunks
WINDOWS_AT_ONCE = 160  # few enough to fit the processor's cache


class Recurrent(NetworkModel):
    """A network trained on chunks: a warm-up, then `memory` steps that each have a target."""

    settings: RecurrentSettings

    @property
    def memory(self) -> int:
        """The paper's T, in steps."""
        return self.task.steps(self.settings.memory_hours)

    @property
    def warm_up(self) -> int:
        """The steps of a chunk before its first target."""
        return self.memory - 1

    def available_features(self) -> list[str]:
        """List the solar wind inputs, and sine and cosine of time of day and year (section 2.2)."""
        circles = list(calendar(pd.DatetimeIndex([]))) if self.settings.calendar else []
        return self.settings.inputs + circles

    def build(self) -> nn.Module:
        return Network(self.settings, len(self.feature_order), len(self.task.leads))

    def learn(self, data: TrainingData) -> None:
        """Keep the best of several starts, by validation error (section 2.3)."""
        require_validation(data)
        rmse_by_network = {}
        for attempt in range(self.settings.starts):
            self.restart(data, attempt)
            try:
                rmse_by_network[self.network] = self.train_start(data, f"start {attempt + 1}")
            except Diverged as failure:
                log.warning("%s It is left out.", failure.cause)
        if not rmse_by_network:
            raise Diverged("Training diverged from every start of the recurrent network.")
        self.network = min(rmse_by_network, key=lambda network: rmse_by_network[network])

    def restart(self, data: TrainingData, attempt: int) -> None:
        """Make a new network with this attempt's random weights, and learn its scaling."""
        device = start(self, attempt)
        self.network = self.build().to(device)
        if self.settings.gate_penalty:
            start_with_constant_gates(self.network.cell)
        min_max = self.settings.scaling == "min_max"
        self.network.inputs.learn(self._input_table(data.series).loc[data.train], min_max)
        self.network.target.learn(data.series.loc[data.train, [self.task.target]], min_max)
        if not min_max:
            self.network.inputs.spread *= INPUT_SIGMAS
            self.network.target.spread *= self.settings.target_sigmas

    def train_start(self, data: TrainingData, name: str) -> float:
        """Train the present network, and return its validation RMSE in nT."""
        kind = OPTIMISERS[self.settings.optimiser]
        optimiser = kind(self.network.parameters(), self.settings.learning_rate)
        losses = self.losses(data)
        validate = self.validator(data)
        return train(self.network, losses, validate, optimiser, self.settings.steps, name=name)

    def losses(self, data: TrainingData) -> Iterator[Tensor]:
        """Yield the losses of chunks of targets, with an update every `unrolled` steps.

        One warm-up serves a chunk, whereas the paper unrolls the whole memory for each target.
        """
        x, y = self._chunks(data, data.train, stride=self.memory // CHUNK_OVERLAP + 1)
        for rows in self._batches(y):
            with torch.no_grad():
                masks = self.network.draw_masks(1)
                _, state = self.network.states(x[rows, : self.warm_up], masks=masks)
            input_pieces = x[rows, self.warm_up :].split(self.settings.unrolled, dim=1)
            target_pieces = y[rows].split(self.settings.unrolled, dim=1)
            for inputs, targets in zip(input_pieces, target_pieces, strict=True):
                forecast, state = self.network(inputs, state, self.network.draw_masks(len(rows)))
                yield self._loss(forecast, targets)
                state = _detached(state)

    def _batches(self, targets: Tensor) -> Iterator[Tensor]:
        if not self.settings.favour_storms:
            return batches(len(targets), self.settings.batch)
        sizes = targets.nan_to_num().square().mean(dim=(1, 2)).sqrt()
        return weighted_batches(sizes, self.settings.batch)

    def _loss(self, forecast: Tensor, targets: Tensor) -> Tensor:
        settings = self.settings
        loss = squared_error(forecast, targets) * (settings.target_sigmas / LOSS_SIGMAS) ** 2
        if settings.gate_penalty:
            loss = loss + settings.gate_penalty * squared_gate_weights(self.network.cell)
        return loss

    def validator(self, data: TrainingData) -> Callable[[], Tensor]:
        """A function that gives the RMSE in nT on the validation rows."""
        x, y = self._chunks(data, data.validation, stride=self.memory)

        def validate() -> Tensor:
            scaled_rmse = squared_error(self._after_warm_up(x), y).sqrt()
            return scaled_rmse * self.network.target.spread

        return validate

    def point(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """Forecast as in the paper: each row from exactly its own memory, without dropout."""

        def last_step(x: Tensor) -> Tensor:
            h, _ = self.network.states(x)
            return self.network.output(h[:, -1])

        scaled = in_chunks(last_step, self.windows(series, times, self.memory), WINDOWS_AT_ONCE)
        return (scaled * self.network.target.spread + self.network.target.centre).cpu().numpy()

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        forecast = self.point(series, times)
        if not self.settings.passes:
            return {"forecast": forecast}
        passes = self._dropout_passes(series, times)
        low, high = np.quantile(passes - passes.mean(axis=0), [0.05, 0.95], axis=0)
        return {"forecast": forecast, "q05": forecast + low, "q95": forecast + high}

    @torch.no_grad()
    def _dropout_passes(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """Sample forecasts with dropout, as [pass, time, lead] in nT, up to a constant.

        Fixed chunks and seeded masks make a row's interval independent of the other rows asked for.
        """
        ends = times.ceil(self.memory * self.task.step)
        chunk, unique_ends = pd.factorize(ends)
        steps_before_end = ((ends - times) // self.task.step).to_numpy()
        x = self.windows(series, unique_ends, self.warm_up + self.memory)
        start(self)
        passes = []
        for _ in range(self.settings.passes):
            one_pass = partial(self._after_warm_up, masks=self.network.draw_masks(1))
            y = in_chunks(one_pass, x, WINDOWS_AT_ONCE)
            passes.append(y.cpu().numpy()[chunk, -1 - steps_before_end])
        return np.array(passes) * self.network.target.spread.item()

    def _after_warm_up(self, chunks: Tensor, masks: Masks = NO_DROPOUT) -> Tensor:
        """The scaled index at the steps that have targets."""
        _, state = self.network.states(chunks[:, : self.warm_up], masks=masks)
        y, _ = self.network(chunks[:, self.warm_up :], state, masks)
        return y

    def windows(self, series: pd.DataFrame, ends: pd.DatetimeIndex, steps: int) -> Tensor:
        """The scaled inputs up to each end, as [end, step, column]."""
        table = self._input_table(series)
        scaler = self.network.inputs
        scaled = scaler(self.tensor(table.to_numpy())).cpu().numpy()  # before rows are repeated
        windows = history(pd.DataFrame(scaled, table.index), ends, steps, self.task.step)
        is_beyond_series = np.isnan(windows[..., 0])
        windows[is_beyond_series] = scaler(scaler.mean).cpu().numpy()
        return self.tensor(windows)

    def _chunks(
        self, data: TrainingData, times: pd.DatetimeIndex, stride: int
    ) -> tuple[Tensor, Tensor]:
        """Scaled inputs and targets of chunks `stride` steps apart. Only `times` have targets."""
        ends = times.ceil(stride * self.task.step).unique()
        targets = pd.DataFrame(self.task.targets(data.series, times), index=times)
        index = self.tensor(history(targets, ends, self.memory, self.task.step))
        y = (index - self.network.target.centre) / self.network.target.spread
        x = self.windows(data.series, ends, self.warm_up + self.memory)
        return x, y

    def _input_table(self, series: pd.DataFrame) -> pd.DataFrame:
        return series.assign(**calendar(series.index))[self.feature_order]


def _detached(state: State) -> State:
    if isinstance(state, tuple):
        return tuple(part.detach() for part in state)
    return state.detach()
