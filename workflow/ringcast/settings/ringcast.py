"""The config keys of models/ringcast.py."""

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    use_index: bool = True
    memory_hours: float = Field(162, ge=24)
    repeats: PositiveInt = 2  # networks for each group of storms left out
    units: PositiveInt = 96
    epochs: PositiveFloat = 24  # over the hours of training data
    steps: tuple[PositiveInt, PositiveInt] = (600, 4500)  # at least, at most
    batch: PositiveInt = 256
    learning_rate: PositiveFloat = 0.003
    weight_decay: NonNegativeFloat = 1
    dropout: float = Field(0.3, ge=0, lt=1)
    trees: PositiveInt = 150
    network_share: float = Field(0.65, ge=0, le=1)

    def columns(self) -> list[str]:
        return ["b", "by", "bz", "speed", "density", "temperature"]

    def needs_index(self) -> bool:
        return self.use_index

    def history_hours(self) -> float:
        return self.memory_hours + 7  # and how long it holds a value through a gap
