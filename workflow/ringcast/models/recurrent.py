"""Elman, GRU and LSTM networks from the solar wind alone (Wintoft and Wik 2021)."""

import logging
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
import torch
from torch import Tensor, nn
from torch.nn.functional import dropout

from ringcast.building_blocks.divergence import Diverged
from ringcast.building_blocks.neural.loop import batches, in_pieces, squared_error, start, train
from ringcast.building_blocks.neural.network_model import NetworkModel, Scaler, require_validation
from ringcast.building_blocks.neural.optimisers import Adam
from ringcast.folds.purge import TrainingData
from ringcast.models.base import Forecast
from ringcast.series.grid import history
from ringcast.series.physics import calendar
from ringcast.settings.recurrent import Settings

log = logging.getLogger(__name__)
CELLS = {"elman": nn.RNN, "gru": nn.GRU, "lstm": nn.LSTM}
LOSS_SCALE = 100  # scaled errors are small; this lets gradient clipping act
INPUT_SIGMAS, TARGET_SIGMAS = 3, 1.5  # what standard scaling maps to 1
Masks = tuple[Tensor, Tensor]


class Network(nn.Module):
    def __init__(self, settings: Settings, leads: int):
        super().__init__()
        self.settings, inputs = settings, len(settings.inputs) + 4
        self.inputs, self.target = Scaler(inputs), Scaler(1)
        self.cell = CELLS[settings.cell](inputs, settings.units, batch_first=True)
        self.output = nn.Linear(settings.units, leads)

    def forward(
        self, x: Tensor, state: Any = None, masks: Masks | None = None
    ) -> tuple[Tensor, Any]:
        """The scaled index at every step, and the last state."""
        recurrent, hidden = masks or (1, 1)
        # To drop a unit from the recurrence, zero its column of U. That keeps torch's fast kernel.
        masked = {"weight_hh_l0": self.cell.weight_hh_l0 * recurrent}
        states, last = torch.func.functional_call(self.cell, masked, (x, state))
        return self.output(states * hidden), last

    def draw_masks(self, rows: int) -> Masks:
        """One recurrent mask for the batch, and a hidden mask for each of its rows."""
        ones = self.output.weight.new_ones(rows, 1, self.settings.units)
        return dropout(ones[0], self.settings.recurrent_dropout), dropout(
            ones, self.settings.hidden_dropout
        )


class Recurrent(NetworkModel):
    settings: Settings

    @property
    def memory(self) -> int:
        return self.task.steps(self.settings.memory_hours)

    def build(self) -> nn.Module:
        return Network(self.settings, len(self.task.leads))

    def learn(self, data: TrainingData) -> None:
        """Keep the best of several starts, by validation error."""
        require_validation(data)
        trained = []
        for attempt in range(self.settings.starts):
            self.restart(data, attempt)
            try:
                rmse = self._train(data, name=f"start {attempt + 1}")
                trained.append((rmse, self.network))
            except Diverged as failure:
                log.warning("%s It is left out.", failure.cause)
        if not trained:
            raise Diverged("Training diverged from every start of the recurrent network.")
        _, self.network = min(trained, key=lambda result: result[0])

    def _train(self, data: TrainingData, name: str) -> float:
        """Returns the validation RMSE in nT."""
        optimiser = Adam(self.network.parameters(), self.settings.learning_rate)
        losses = self.losses(data)
        validate = self.validator(data)
        return train(self.network, losses, validate, optimiser, self.settings.steps, name=name)

    def restart(self, data: TrainingData, attempt: int) -> None:
        device = start(self, attempt)
        self.network = self.build().to(device)
        min_max = self.settings.scaling == "min_max"
        self.network.inputs.learn(self._table(data.series).loc[data.train], min_max)
        self.network.target.learn(data.series.loc[data.train, [self.task.target]], min_max)
        if not min_max:
            self.network.inputs.spread *= INPUT_SIGMAS
            self.network.target.spread *= TARGET_SIGMAS

    def losses(self, data: TrainingData) -> Iterator[Tensor]:
        """The paper unrolls the whole memory again for each target. Here one warm-up serves a
        chunk of targets, with an update every `unrolled` steps."""
        x, y = self._chunks(data, data.train, self.memory // 4 + 1)
        warm_up = self.memory - 1
        for rows in batches(len(x), self.settings.batch):
            with torch.no_grad():
                _, state = self.network(x[rows, :warm_up], None, self.network.draw_masks(1))
            pieces = (
                part.split(self.settings.unrolled, dim=1) for part in (x[rows, warm_up:], y[rows])
            )
            for inputs, targets in zip(*pieces, strict=True):
                forecast, state = self.network(inputs, state, self.network.draw_masks(len(rows)))
                yield squared_error(forecast, targets) * LOSS_SCALE
                state = (
                    tuple(map(Tensor.detach, state)) if isinstance(state, tuple) else state.detach()
                )

    def validator(self, data: TrainingData) -> Callable[[], Tensor]:
        """RMSE in nT on the validation rows."""
        x, y = self._chunks(data, data.validation, self.memory)
        spread = self.network.target.spread
        return lambda: squared_error(self.network(x)[0][:, -self.memory :], y).sqrt() * spread

    def point(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """As in the paper: each forecast from exactly its own memory, without dropout."""
        x = self.windows(series, times, self.memory)
        scaled = in_pieces(lambda piece: self.network(piece)[0][:, -1].clone(), x, 256)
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
        """[pass, time, lead] in nT, up to a constant. Chunks lie on a fixed grid and the masks
        come from the seed, so a row's interval does not depend on which other rows are asked."""
        ends = times.ceil(self.memory * self.task.step)
        chunk, unique = pd.factorize(ends)
        position = -1 - ((ends - times) // self.task.step).to_numpy()
        x = self.windows(series, unique, 2 * self.memory - 1)
        start(self)
        passes = [
            self.network(x, None, self.network.draw_masks(1))[0].cpu().numpy()[chunk, position]
            for _ in range(self.settings.passes)
        ]
        return np.array(passes) * self.network.target.spread.item()

    def windows(self, series: pd.DataFrame, ends: pd.DatetimeIndex, steps: int) -> Tensor:
        return self.network.inputs(
            self.tensor(history(self._table(series), ends, steps, self.task.step))
        )

    def _chunks(
        self, data: TrainingData, times: pd.DatetimeIndex, stride: int
    ) -> tuple[Tensor, Tensor]:
        """Inputs for a warm-up and `memory` steps more, and those steps' targets: NaN off
        `times`."""
        ends = times.ceil(stride * self.task.step).unique()
        targets = pd.DataFrame(self.task.targets(data.series, times), index=times)
        y = self.tensor(history(targets, ends, self.memory, self.task.step))
        scaled = (y - self.network.target.centre) / self.network.target.spread
        return self.windows(data.series, ends, 2 * self.memory - 1), scaled

    def _table(self, series: pd.DataFrame) -> pd.DataFrame:
        return series[self.settings.inputs].join(calendar(series.index))
