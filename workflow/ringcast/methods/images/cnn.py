"""The class-balanced CNN of Hu et al. (2022): from one set of images, a day of forecasts."""

import math
from datetime import timedelta

import numpy as np
import pandas as pd
import torch
from torch import Tensor, nn

from ringcast.errors import RingcastError
from ringcast.folds.purge import TrainingData
from ringcast.methods.images.ranks import DAY_HOURS, QUIET_RANK, STORM_RANK, cccdf
from ringcast.methods.images.settings import CnnSettings
from ringcast.models.base import Forecast
from ringcast.models.neural.loop import batches, train
from ringcast.models.neural.network_model import NetworkModel, require_validation
from ringcast.models.neural.optimisers import Adam
from ringcast.series.cubes import INSTRUMENTS, load_images
from ringcast.series.grid import at_offsets

BETA = 0.9999  # β of the class weights; near 1, both classes weigh the same
IMAGES_IN_A_SET = 3
KERNEL_PIXELS = (3, 5, 5)
POOLING = 2
QUANTILES = 1001  # that stand for the training index
SCALING_SETS = 128  # at most, behind the mean image and the spread
SMALLEST_SPREAD = 1e-6  # for blank images
PATIENCE_EPOCHS = 10
# A whole batch's layers are too large for the cache, and the system maps them anew at each step.
PIXELS_AT_ONCE = 4 * 256**2
BFLOAT16_INSTRUCTIONS = ("avx512_bf16", "amx_bf16")


def class_balanced_loss(output: Tensor, target: Tensor) -> Tensor:
    """Eqs. 3–4, for [row, output]. A row with no target is in neither class."""
    known = target.nan_to_num()
    nearness_to_threshold = torch.cos(0.9 * math.pi * (known - STORM_RANK))
    error = (output - known) ** 2 * nearness_to_threshold
    in_class = torch.stack([target >= STORM_RANK, target < STORM_RANK])
    class_rows = in_class.sum(dim=1).clamp(min=1).double()
    class_weight = (1 - BETA) / (1 - BETA**class_rows)
    class_error = error.where(in_class, 0).sum(dim=1)
    return (class_error * class_weight).sum(dim=0).mean().float()


class Network(nn.Module):
    """Table 3, with the channels and pooling of the authors' code."""

    mean: Tensor
    spread: Tensor
    ranks: Tensor  # quantiles of the training index

    def __init__(self, settings: CnnSettings, outputs: int):
        super().__init__()
        self.layers = nn.Sequential()
        width = IMAGES_IN_A_SET
        pixels = settings.size
        for channels, kernel in zip(settings.channels, KERNEL_PIXELS, strict=True):
            convolution = nn.Conv2d(width, channels, kernel, padding="same")
            # Pooling before the ReLU gives the same as after it, from a quarter of the values.
            self.layers.extend([convolution, nn.MaxPool2d(POOLING), nn.ReLU()])
            width = channels
            pixels //= POOLING
        self.layers.extend([nn.Flatten(), nn.Linear(width * pixels**2, outputs)])
        self.register_buffer("mean", torch.zeros(IMAGES_IN_A_SET, settings.size, settings.size))
        self.register_buffer("spread", torch.ones(IMAGES_IN_A_SET, 1, 1))
        self.register_buffer("ranks", torch.zeros(QUANTILES))

    def forward(self, images: Tensor) -> Tensor:
        """It trains in bfloat16 where that is faster, and always forecasts in single precision."""
        is_rough = self.training and has_bfloat16(images.device)
        at_once = max(PIXELS_AT_ONCE // images[0, 0].numel(), 1) if images.is_cpu else len(images)
        with torch.autocast("cuda" if images.is_cuda else "cpu", torch.bfloat16, enabled=is_rough):
            features = torch.cat([self._features(piece) for piece in images.split(at_once)])
        return self.layers[-1](features.float()).sigmoid()

    def _features(self, images: Tensor) -> Tensor:
        scaled = (images - self.mean) / self.spread
        return self.layers[:-1](scaled.contiguous(memory_format=torch.channels_last))


def has_bfloat16(device: torch.device) -> bool:
    """In hardware. Emulated, it is slower than single precision."""
    if device.type == "cuda":
        return torch.cuda.is_bf16_supported(including_emulation=False)
    if device.type != "cpu" or not hasattr(torch.cpu, "get_capabilities"):  # an older torch
        return False
    capabilities = torch.cpu.get_capabilities()
    return any(capabilities.get(name) for name in BFLOAT16_INSTRUCTIONS)


class Cnn(NetworkModel):
    """Forecasts the index's rank. Images go by their references, and are loaded by the batch."""

    settings: CnnSettings

    @property
    def delays(self) -> list[timedelta]:
        """For each lead, the day that starts with it: 26, 28 … 48 h."""
        day = [steps * self.task.step for steps in range(self.task.steps(DAY_HOURS))]
        return [lead + later for lead in self.task.leads for later in day]

    def available_features(self) -> list[str]:
        return list(INSTRUMENTS)

    def build(self) -> nn.Module:
        return Network(self.settings, len(self.delays))

    def rank(self, index: np.ndarray) -> np.ndarray:
        """The index's rank among the training rows."""
        return cccdf(index, self.network.ranks.cpu().numpy(), self.task.threshold)

    def learn(self, data: TrainingData) -> None:
        require_validation(data)
        self._learn_ranks(data)
        references, ranks = self._examples(data, data.train)
        held_references, held_ranks = self._examples(data, data.validation)
        self._learn_scaling(references)

        def loss(rows: Tensor) -> Tensor:
            penalty = self._elastic_net()
            outputs = self.network(self._load(references[rows.numpy()]))
            return class_balanced_loss(outputs, ranks[rows]) + penalty

        def validate() -> Tensor:
            return class_balanced_loss(self._outputs(held_references), held_ranks)

        losses = map(loss, batches(len(references), self.settings.batch))
        optimiser = Adam(
            self.network.parameters(), self.settings.learning_rate, self.settings.weight_decay
        )
        epochs = self.settings.epochs
        steps = epochs * max(len(references) // self.settings.batch, 1)
        train(self.network, losses, validate, optimiser, steps, epochs, PATIENCE_EPOCHS)

    def _learn_ranks(self, data: TrainingData) -> None:
        index = self.task.targets(data.series, data.train)
        self.network.ranks[:] = self.tensor(np.nanquantile(index, np.linspace(0, 1, QUANTILES)))

    def _learn_scaling(self, references: np.ndarray) -> None:
        """A mean for each pixel, and a spread for each image of the set."""
        stride = len(references) // SCALING_SETS + 1
        sample = self._load(references[::stride])  # [set, image, row, column]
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
        """[time, lead, step of the day]; NaN where there is no image."""
        references = series["images"].reindex(times)
        has_image = references.notna()
        outputs = np.full((len(times), len(self.delays)), np.nan)
        if has_image.any():
            outputs[has_image] = self._outputs(references.dropna().to_numpy()).cpu().numpy()
        return outputs.reshape(len(times), len(self.task.leads), -1)

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        """The uncalibrated rank. Studies score the ensembles of cnn_ensemble.py instead."""
        rank = np.nan_to_num(self.outputs(series, times)[..., 0], nan=QUIET_RANK)
        return {"probability": rank, "alarm": rank >= STORM_RANK}

    def _examples(self, data: TrainingData, times: pd.DatetimeIndex) -> tuple[np.ndarray, Tensor]:
        """The references of the rows that have images, and their ranks at each delay."""
        references = data.series["images"].reindex(times).dropna()
        if references.empty:
            raise RingcastError(
                "The training or the validation storms have no images. The .csv files in "
                "data/cubes/ say why."
            )
        # Outputs reach past the study's lead. They learn only from targets that these rows own.
        owned_times = pd.DatetimeIndex(np.unique([times + lead for lead in self.task.leads]))
        owned = data.series[[self.task.target]].reindex(owned_times)
        index = at_offsets(owned, references.index, self.delays)[..., 0]
        return references.to_numpy(), self.tensor(self.rank(index))

    @torch.no_grad()
    def _outputs(self, references: np.ndarray) -> Tensor:
        outputs = []
        for first in range(0, len(references), self.settings.batch):
            images = self._load(references[first : first + self.settings.batch])
            outputs.append(self.network(images))
        return torch.cat(outputs)

    def _load(self, references: np.ndarray) -> Tensor:
        images = load_images(references, self.feature_order)
        if images.shape[-1] != self.settings.size:
            raise RingcastError(
                f"The CNN's `size` is {self.settings.size}, but the study's `images.size` is "
                f"{images.shape[-1]}."
            )
        return self.tensor(images)
