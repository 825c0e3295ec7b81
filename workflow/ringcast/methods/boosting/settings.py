"""The config keys of this family's methods."""

from typing import Literal

from pydantic import NonNegativeFloat, PositiveInt

from ringcast.settings import LearningRate, ModelSettings


class GruSettings(ModelSettings):
    inputs: list[str] = ["density", "speed", "b", "bz", "clock_angle", "dipole_tilt"]
    window_hours: PositiveInt = 6
    units: PositiveInt = 32
    layers: PositiveInt = 2
    steps: PositiveInt = 600
    sigma_steps: PositiveInt = 80
    batch: PositiveInt = 256
    learning_rate: LearningRate = 0.01

    def columns(self) -> list[str]:
        return self.inputs

    def history_hours(self) -> float:
        return self.window_hours


class BoostedFullSettings(GruSettings):
    criterion: Literal["error", "sigma", "z_score"] = "z_score"  # what makes a row hard
    rounds: PositiveInt = 5  # each adds a member
    steps: PositiveInt = 300  # for each member, and for the first σ network
    sigma_steps: PositiveInt = 40  # for each later σ network, which starts from the one before
    learning_rate: LearningRate = 0.02
    epochs: PositiveInt | None = None  # of each member over its own rows, in place of `steps`
    weight_decay: NonNegativeFloat = 0.5
    storm_weight: NonNegativeFloat = 0  # what each 100 nT below zero adds to a row's weight of 1


class BoostedSettings(ModelSettings):
    base: str = "gru"  # the model whose recurrent layers the members share
    criterion: Literal["error", "sigma", "z_score"] = "z_score"  # what makes a row hard
    rounds: PositiveInt = 5  # each adds a member
    steps: PositiveInt = 30  # for each member
    batch: PositiveInt = 512

    def parts(self) -> list[str]:
        return [self.base]
