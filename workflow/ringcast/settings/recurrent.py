"""The config keys of models/recurrent.py."""

from typing import Literal

from pydantic import Field, NonNegativeInt, PositiveInt

from ringcast.settings import LearningRate, ModelSettings


class Settings(ModelSettings):
    cell: Literal["elman", "gru", "lstm"]
    units: PositiveInt
    inputs: list[str] = ["b", "by", "bz", "density", "speed"]
    memory_hours: int = Field(120, ge=2)
    scaling: Literal["standard", "min_max"] = "standard"  # the paper's min_max learns slowly
    recurrent_dropout: float = Field(0, ge=0, lt=1)
    hidden_dropout: float = Field(0, ge=0, lt=1)
    passes: NonNegativeInt = 0  # with dropout, for the interval; 0 gives none
    starts: PositiveInt = 3  # from other random weights; the best is kept
    steps: PositiveInt = 1000
    batch: PositiveInt = 64
    unrolled: PositiveInt = 40  # steps in time between updates
    learning_rate: LearningRate = 0.01

    def columns(self) -> list[str]:
        return self.inputs

    def needs_index(self) -> bool:
        return False

    def history_hours(self) -> float:
        return 2 * self.memory_hours  # the length of a chunk
