"""The class-balanced CNN of Hu et al. (2022): from one set of images, a day of forecasts."""

import logging
import math
from datetime import timedelta
from functools import cached_property, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import torch
from torch import Tensor, nn

from ringcast.errors import RingcastError
from ringcast.folds.purge import TrainingData
from ringcast.methods.images.image_sets import ImageSets
from ringcast.methods.images.members import least_squares_weights, members_of, with_imputed
from ringcast.methods.images.network import QUANTILES, Network
from ringcast.methods.images.ranks import DAY_HOURS, QUIET_RANK, STORM_RANK, cccdf
from ringcast.methods.images.settings import CnnSettings
from ringcast.models.base import Forecast
from ringcast.models.neural.loop import batches, train
from ringcast.models.neural.network_model import NetworkModel, require_validation
from ringcast.models.neural.optimisers import Adam
from ringcast.series.grid import at_offsets
from ringcast.series.images.cubes import INSTRUMENTS
from ringcast.storage.tables import read_table, write_table

BETA = 0.9999  # β of the class weights; near 1, both classes weigh the same
SCALING_SETS = 128  # at most, behind the mean image and the spread
SMALLEST_SPREAD = 1e-6  # for blank images
PATIENCE_EPOCHS = 10
OUTPUTS_FILE = "outputs.parquet"

log = logging.getLogger(__name__)


def class_balanced_loss(output: Tensor, target: Tensor, w: Tensor | None = None) -> Tensor:
    """Compute Eqs. 3–4 from [row, output]. A row with no target is in neither class.

    `w` has each output's weight w_h. By default they are equal, and add up to 1.
    """
    known = target.nan_to_num()
    nearness_to_threshold = torch.cos(0.9 * math.pi * (known - STORM_RANK))
    error = (output - known) ** 2 * nearness_to_threshold
    in_class = torch.stack([target >= STORM_RANK, target < STORM_RANK])
    class_rows = in_class.sum(dim=1).clamp(min=1)
    class_weight = (1 - BETA) / -torch.expm1(class_rows * math.log(BETA))  # over 1 − βⁿ
    class_error = error.where(in_class, 0).sum(dim=1)
    by_output = (class_error * class_weight).sum(dim=0)
    return by_output.mean() if w is None else by_output @ w


class Examples(NamedTuple):
    """The training or the validation rows that have images."""

    references: np.ndarray
    ranks: Tensor  # at each delay


class Cnn(NetworkModel):
    """A CNN that forecasts the index's rank. It loads images by reference, a batch at a time."""

    settings: CnnSettings
    w: np.ndarray  # the weights w_h of its last round, as [lead, step of the day]
    stored_outputs: pd.DataFrame | None = None  # by reference, with its cubes' checksums

    @property
    def delays(self) -> list[timedelta]:
        """The outputs' delays: a day of steps from each lead time on, such as 26, 28 … 48 h."""
        day = [steps * self.task.step for steps in range(self.task.steps(DAY_HOURS))]
        return [lead + later for lead in self.task.leads for later in day]

    def available_features(self) -> list[str]:
        return list(INSTRUMENTS)

    def build(self) -> nn.Module:
        return Network(self.settings, len(self.delays))

    def rank(self, index: np.ndarray) -> np.ndarray:
        """The index's rank among the training rows."""
        return cccdf(index, self.network.ranks.cpu().numpy(), self.task.threshold)

    @cached_property
    def image_sets(self) -> ImageSets:
        return ImageSets(self.feature_order, self.settings.size, self.task.device)

    def learn(self, data: TrainingData) -> None:
        """Learn the network and the ensemble's weights in turn (section 3.3), from equal ones."""
        require_validation(data)
        self._learn_ranks(data)
        training = self._examples(data, data.train)
        validation = self._examples(data, data.validation)
        self.image_sets.hold(np.concatenate([training.references, validation.references]))
        self._learn_scaling(training.references)
        shape = (len(self.task.leads), self.task.steps(DAY_HOURS))
        self.w = np.full(shape, 1 / len(self.delays))
        rounds = min(self.settings.rounds, self.settings.epochs)
        for number, epochs in enumerate(np.array_split(range(self.settings.epochs), rounds)):
            if number:
                self.w = self._ensemble_weights(data)
            log.info("Round %d, with the weights %s", number + 1, self.w.round(2).tolist())
            self._train(training, validation, len(epochs))

    def _train(self, training: Examples, validation: Examples, epochs: int) -> None:
        settings = self.settings
        w = self.tensor(self.w.ravel())

        def loss(rows: Tensor) -> Tensor:
            penalty = self._elastic_net()
            outputs = self.network(self.image_sets[training.references[rows.numpy()]])
            return class_balanced_loss(outputs, training.ranks[rows], w) + penalty

        def validate() -> Tensor:
            return class_balanced_loss(self._outputs(validation.references), validation.ranks, w)

        losses = map(loss, batches(len(training.references), settings.batch))
        optimiser = Adam(self.network.parameters(), settings.learning_rate, settings.weight_decay)
        steps = epochs * max(len(training.references) // settings.batch, 1)
        train(self.network, losses, validate, optimiser, steps, epochs, PATIENCE_EPOCHS)

    def _ensemble_weights(self, data: TrainingData) -> np.ndarray:
        """Fit Eq. 17 on the training rows, and scale the weights to one sum per lead time.

        A negative weight would reward that output's errors in Eq. 3, so it counts as 0.
        """
        ranks = self.rank(self.task.targets(data.series, data.train)).T
        w = self.w.copy()
        for lead, p in enumerate(self.members(data.series, data.train)):
            known = np.isfinite(ranks[lead]) & np.isfinite(p).any(axis=1)
            weights = least_squares_weights(with_imputed(p[known]), ranks[lead, known]).clip(0)
            if weights.any():
                w[lead] = weights / weights.sum() / len(w)
        return w

    def _learn_ranks(self, data: TrainingData) -> None:
        index = self.task.targets(data.series, data.train)
        self.network.ranks[:] = self.tensor(np.nanquantile(index, np.linspace(0, 1, QUANTILES)))

    def _learn_scaling(self, references: np.ndarray) -> None:
        """Learn a mean for each pixel, and a standard deviation for each image of the set."""
        stride = len(references) // SCALING_SETS + 1
        sample = self.image_sets[references[::stride]]  # [set, image, row, column]
        self.network.mean[:] = sample.mean(dim=0)
        spread = (sample - self.network.mean).std(dim=(0, 2, 3))
        self.network.spread[:] = spread[:, None, None] + SMALLEST_SPREAD

    def _elastic_net(self) -> Tensor | int:
        """The L1 and L2 penalty on the weights, but not the biases."""
        layers = [weights for weights in self.network.parameters() if weights.ndim > 1]
        return sum(
            self.settings.l1 * weights.abs().sum() + self.settings.l2 * weights.square().sum()
            for weights in layers
        )

    def outputs(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """The network's outputs as [time, lead, step of the day]; NaN where there is no image."""
        references = series["images"].reindex(times)
        outputs = np.full((len(times), len(self.delays)), np.nan)
        stored = self.stored_outputs
        if stored is not None and stored.attrs["cubes"] == series.attrs.get("cubes"):
            outputs[:] = stored.reindex(references)
        is_due = references.notna().to_numpy() & np.isnan(outputs[:, 0])
        if is_due.any():
            outputs[is_due] = self._outputs(references[is_due].to_numpy()).cpu().numpy()
        return outputs.reshape(len(times), len(self.task.leads), -1)

    def members(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """The members' forecasts (Eq. 8) as [lead, time, member]; NaN where there is no image."""
        return members_of(partial(self.outputs, series), times, self.task)

    def store_outputs(self, images: pd.Series, cubes: list[str]) -> None:
        """Run the trained network once on a study's images, for all the ensembles that use it."""
        references = images.dropna().unique()
        outputs = self._outputs(np.asarray(references)).cpu().numpy()
        self.stored_outputs = pd.DataFrame(outputs, references).add_prefix("output_")
        self.stored_outputs.attrs = {"cubes": cubes}

    def save(self, folder: Path) -> None:
        super().save(folder)
        if self.stored_outputs is not None:
            cubes = self.stored_outputs.attrs["cubes"]
            write_table(folder / OUTPUTS_FILE, self.stored_outputs, cubes=cubes)

    def load(self, folder: Path) -> None:
        super().load(folder)
        if (folder / OUTPUTS_FILE).exists():
            self.stored_outputs = read_table(folder / OUTPUTS_FILE)

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        """The uncalibrated rank. Studies score the ensembles of cnn_ensemble.py instead."""
        rank = np.nan_to_num(self.outputs(series, times)[..., 0], nan=QUIET_RANK)
        return {"probability": rank, "alarm": rank >= STORM_RANK}

    def _examples(self, data: TrainingData, times: pd.DatetimeIndex) -> Examples:
        references = data.series["images"].reindex(times).dropna()
        if references.empty:
            raise RingcastError(
                "The training or the validation storms have no images. The .csv files in "
                "data/cubes/ say why."
            )
        # Outputs reach past the study's lead times, but learn only from these rows' own targets.
        owned_times = pd.DatetimeIndex(np.unique([times + lead for lead in self.task.leads]))
        owned = data.series[[self.task.target]].reindex(owned_times)
        index = at_offsets(owned, references.index, self.delays)[..., 0]
        return Examples(references.to_numpy(), self.tensor(self.rank(index)))

    @torch.no_grad()
    def _outputs(self, references: np.ndarray) -> Tensor:
        outputs = []
        for first in range(0, len(references), self.settings.batch):
            images = self.image_sets[references[first : first + self.settings.batch]]
            outputs.append(self.network(images))
        return torch.cat(outputs)
