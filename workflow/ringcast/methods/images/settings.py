"""The config keys of this family's methods."""

from typing import Literal

from pydantic import Field, NonNegativeFloat, PositiveInt

from ringcast.settings import LearningRate, ModelSettings


class CnnSettings(ModelSettings):
    size: PositiveInt = 256  # pixels along an image's side
    channels: tuple[PositiveInt, PositiveInt, PositiveInt] = (16, 32, 64)
    batch_norm: bool = True
    dropout: float = Field(0.6, ge=0, lt=1)  # before the output layer
    head_pixels: PositiveInt | None = 8  # larger maps are averaged to this width before that layer
    epochs: PositiveInt = 100  # in all
    rounds: PositiveInt = 3  # of training, each with the ensemble's weights from the one before
    batch: PositiveInt = 32
    learning_rate: LearningRate = 1e-4
    weight_decay: NonNegativeFloat = 0.01  # AdamW's, which the paper does not print
    l1: NonNegativeFloat = 1e-6
    l2: NonNegativeFloat = 1e-5

    def columns(self) -> list[str]:
        return ["images"]

    def needs_index(self) -> bool:
        return False


class CnnEnsembleSettings(ModelSettings):
    combine: Literal["ls", "svr", "constant", "single"]
    network: str = "cnn"
    # The rows that set its weights and its alarm: the network's own, as in the paper, or others.
    fit_on: Literal["training", "held_out"] = "training"

    def needs_index(self) -> bool:
        return False

    def history_hours(self) -> float:
        return 24  # it combines a day of images

    def parts(self) -> list[str]:
        return [self.network]
