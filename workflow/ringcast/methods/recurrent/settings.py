"""The config keys of this family's methods."""

from typing import Literal

from pydantic import (
    Field,
    NonNegativeFloat,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
    model_validator,
)

from ringcast.settings import LearningRate, ModelSettings


class RecurrentSettings(ModelSettings):
    cell: Literal["elman", "gru", "lstm"]
    units: PositiveInt
    inputs: list[str] = ["b", "by", "bz", "density", "speed"]
    calendar: bool = True  # adds the time of day and of year
    memory_hours: int = Field(120, ge=2)
    scaling: Literal["standard", "min_max"] = "standard"  # the paper's min_max learns slowly
    target_sigmas: PositiveFloat = 1.5  # the index that standard scaling maps to 1
    recurrent_dropout: float = Field(0, ge=0, lt=1)
    hidden_dropout: float = Field(0, ge=0, lt=1)
    passes: NonNegativeInt = 0  # with dropout, for the interval; 0 gives none
    starts: PositiveInt = 3  # from other random weights; the best is kept
    steps: PositiveInt = 1000
    batch: PositiveInt = 64
    unrolled: PositiveInt = 40  # steps in time between updates
    learning_rate: LearningRate = 0.01
    optimiser: Literal["adam", "soap"] = "adam"
    favour_storms: bool = False  # draws each chunk in proportion to the size of its index
    gate_penalty: NonNegativeFloat = 0  # above 0, a GRU's gates start constant, and stay near it

    @model_validator(mode="after")
    def _gate_penalty_needs_a_gru(self) -> "RecurrentSettings":
        if self.gate_penalty and self.cell != "gru":
            raise ValueError("`gate_penalty` needs `cell: gru`")
        return self

    def columns(self) -> list[str]:
        return self.inputs

    def needs_index(self) -> bool:
        return False

    def history_hours(self) -> float:
        return 2 * self.memory_hours  # the length of a chunk


class LinearElmanSettings(ModelSettings):
    steps: PositiveInt = 1000

    def columns(self) -> list[str]:
        return ["es", "pressure"]

    def needs_index(self) -> bool:
        return False

    def history_hours(self) -> float:
        return 120  # as far as AK1 looks
