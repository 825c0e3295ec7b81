"""The config keys of models/ringcast.py."""

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from ringcast.settings import ModelSettings

HOLD_HOURS = 6  # how long it holds a value through a gap


class Settings(ModelSettings):
    use_index: bool = True
    memory_hours: float = Field(162, ge=24)
    repeats: PositiveInt = 2  # networks for each group of storms left out
    units: PositiveInt = 64
    epochs: PositiveFloat = 4  # over the hours of training data
    steps: tuple[PositiveInt, PositiveInt] = (400, 3000)  # at least, at most
    batch: PositiveInt = 128
    learning_rate: PositiveFloat = 0.008
    weight_decay: NonNegativeFloat = 0.5
    dropout: float = Field(0.15, ge=0, lt=1)
    trees: PositiveInt = 50  # for each lead
    network_share: float = Field(0.65, ge=0, le=1)  # the rest is the linear model and trees

    def columns(self) -> list[str]:
        return ["b", "by", "bz", "speed", "density", "temperature"]

    def needs_index(self) -> bool:
        return self.use_index

    def history_hours(self) -> float:
        beyond_memory = HOLD_HOURS + 1  # the hour is for the change from the step before
        return self.memory_hours + beyond_memory
