"""The class-balanced CNN of Hu et al. (2022): from one set of images, a day of forecasts."""

import math
from datetime import timedelta

import numpy as np
import pandas as pd
import torch
from torch import Tensor, nn

from ringcast.building_blocks.neural.loop import batches, train
from ringcast.building_blocks.neural.network_model import NetworkModel, require_validation
from ringcast.building_blocks.neural.optimisers import Adam
from ringcast.errors import RingcastError
from ringcast.folds.purge import TrainingData
from ringcast.models.base import Forecast
from ringcast.series.cubes import load_images
from ringcast.series.grid import at_offsets
from ringcast.settings.cnn import Settings

BETA = 0.9999
RANKS = 1001  # quantiles that stand for the training index
SAMPLE = 128  # images behind the mean image


def cccdf(index: np.ndarray, training: np.ndarray, threshold: float) -> np.ndarray:
    """Eqs. 1–2, with the factor 0.5 that they lack: a rank that is 0.5 at the threshold."""
    c, q = (
        1 - np.searchsorted(training, x, side="right") / len(training) for x in (index, threshold)
    )
    rank = np.where(
        index <= threshold,
        0.5 + 0.5 * (c - q) / np.maximum(1 - q, 1e-9),
        0.5 * c / np.maximum(q, 1e-9) * (1 - 1e-6),
    )
    return np.where(np.isnan(index), np.nan, rank)


def class_balanced_loss(output: Tensor, target: Tensor) -> Tensor:
    """Eqs. 3–4, for [row, output]."""
    known = target.nan_to_num()
    error = (output - known) ** 2 * torch.cos(0.9 * math.pi * (known - 0.5))
    classes = torch.stack([target >= 0.5, target < 0.5])
    weight = (1 - BETA) / (1 - BETA ** classes.sum(dim=1).clamp(min=1).double())
    return ((error * classes).sum(dim=1) * weight).sum(dim=0).mean().float()


class Network(nn.Module):
    """Table 3, with the channels and pooling of the authors' code."""

    mean: Tensor
    spread: Tensor
    ranks: Tensor

    def __init__(self, settings: Settings, outputs: int):
        super().__init__()
        widths, layers = (3, *settings.channels), []
        for n, kernel in enumerate((3, 5, 5)):
            layers += [
                nn.Conv2d(widths[n], widths[n + 1], kernel, padding="same"),
                nn.ReLU(),
                nn.MaxPool2d(2),
            ]
        self.layers = nn.Sequential(
            *layers, nn.Flatten(), nn.Linear(widths[-1] * (settings.size // 8) ** 2, outputs)
        )
        self.register_buffer("mean", torch.zeros(3, settings.size, settings.size))
        self.register_buffer("spread", torch.ones(3, 1, 1))
        self.register_buffer("ranks", torch.zeros(RANKS))

    def forward(self, images: Tensor) -> Tensor:
        scaled = (images - self.mean) / self.spread
        return self.layers(scaled.contiguous(memory_format=torch.channels_last)).sigmoid()


class Cnn(NetworkModel):
    settings: Settings

    @property
    def delays(self) -> list[timedelta]:
        """For each lead, the day that starts with it: 26, 28 … 48 h."""
        return [
            lead + n * self.task.step
            for lead in self.task.leads
            for n in range(self.task.steps(24))
        ]

    def build(self) -> nn.Module:
        return Network(self.settings, len(self.delays))

    def rank(self, index: np.ndarray) -> np.ndarray:
        return cccdf(index, self.network.ranks.cpu().numpy(), self.task.threshold)

    def learn(self, data: TrainingData) -> None:
        require_validation(data)
        network, settings = self.network, self.settings
        network.ranks[:] = self.tensor(
            np.nanquantile(self.task.targets(data.series, data.train), np.linspace(0, 1, RANKS))
        )
        (images, y), (held_images, held_y) = (
            self._examples(data, times) for times in (data.train, data.validation)
        )
        sample = self._load(images[:: len(images) // SAMPLE + 1])
        network.mean[:] = sample.mean(dim=0)
        network.spread[:] = (sample - network.mean).std(dim=(0, 2, 3))[:, None, None] + 1e-6

        def loss(rows: Tensor) -> Tensor:
            weights = [value for value in network.parameters() if value.ndim > 1]
            elastic = sum(
                settings.l1 * w.abs().sum() + settings.l2 * w.square().sum() for w in weights
            )
            return class_balanced_loss(network(self._load(images[rows.numpy()])), y[rows]) + elastic

        train(
            network,
            map(loss, batches(len(images), settings.batch)),
            lambda: class_balanced_loss(self._outputs(held_images), held_y),
            Adam(network.parameters(), settings.learning_rate),
            steps=settings.epochs * max(len(images) // settings.batch, 1),
            checks=settings.epochs,
            patience=10,
        )

    def outputs(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """[time, lead, step of the day]; NaN where there is no image."""
        images = series["images"].reindex(times)
        outputs = np.full((len(times), len(self.delays)), np.nan)
        if images.notna().any():
            outputs[images.notna()] = self._outputs(images.dropna().to_numpy()).cpu().numpy()
        return outputs.reshape(len(times), len(self.task.leads), -1)

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        """The uncalibrated rank. Studies score the ensembles of cnn_ensemble.py instead."""
        rank = np.nan_to_num(self.outputs(series, times)[..., 0], nan=0.25)
        return {"probability": rank, "alarm": rank >= 0.5}

    def _examples(self, data: TrainingData, times: pd.DatetimeIndex) -> tuple[np.ndarray, Tensor]:
        images = data.series["images"].reindex(times).dropna()
        if images.empty:
            raise RingcastError(
                "The training or the validation storms have no images. The .csv files in "
                "data/cubes/ say why."
            )
        # Outputs reach past the study's lead. They learn only from targets that these rows own.
        owned = data.series[[self.task.target]].reindex(
            pd.DatetimeIndex(np.unique([times + lead for lead in self.task.leads]))
        )
        return images.to_numpy(), self.tensor(
            self.rank(at_offsets(owned, images.index, self.delays)[..., 0])
        )

    @torch.no_grad()
    def _outputs(self, images: np.ndarray) -> Tensor:
        batch = self.settings.batch
        return torch.cat(
            [self.network(self._load(images[n : n + batch])) for n in range(0, len(images), batch)]
        )

    def _load(self, references: np.ndarray) -> Tensor:
        images = load_images(references)
        if images.shape[-1] != self.settings.size:
            raise RingcastError(
                f"The CNN's `size` is {self.settings.size}, but the study's `images.size` is "
                f"{images.shape[-1]}."
            )
        return self.tensor(images)
