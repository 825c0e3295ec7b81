"""The config keys of models/ringcast_realtime.py."""

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    repeats: PositiveInt = 2  # networks for each group of days left out
    units: PositiveInt = 96
    steps: PositiveInt = 4000
    batch: PositiveInt = 256
    learning_rate: PositiveFloat = 0.006
    weight_decay: NonNegativeFloat = 0.4
    dropout: float = Field(0.03, ge=0, lt=1)
    trees: PositiveInt = 150  # for each lead
    network_share: float = Field(0.6, ge=0, le=1)  # the rest is the linear model and trees

    def columns(self) -> list[str]:
        return ["b", "by", "bz", "speed", "density", "temperature"]

    def history_hours(self) -> float:
        """With a new Dst. An older one is looked for further back."""
        return 168

    def in_real_time(self) -> bool:
        return True
