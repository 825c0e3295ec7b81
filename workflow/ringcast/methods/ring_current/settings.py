"""The config keys of this family's methods."""

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, field_validator

from ringcast.settings import ModelSettings
from ringcast.targets import RING_CURRENT

WIND_COLUMNS = ("b", "by", "bz", "speed", "density", "temperature")
HOLD_HOURS = 6  # how long it holds a value through a gap
LATE_HOURS = 3  # at most, from the start of the last known Dst's hour to the issue time


class RingcastSettings(ModelSettings):
    use_index: bool = True
    inputs: list[str] = []  # exogenous inputs, beside the solar wind and the index
    memory_hours: float = Field(162, ge=24)
    patchy_wind: bool = False  # gap augmentation: also train with most solar wind data hidden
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

    @field_validator("inputs")
    @classmethod
    def _without_the_index(cls, inputs: list[str]) -> list[str]:
        if set(inputs) & set(RING_CURRENT):
            raise ValueError("`use_index` decides whether it reads the index, not this key")
        return list(dict.fromkeys(inputs))

    def columns(self) -> list[str]:
        return list(dict.fromkeys([*WIND_COLUMNS, *self.inputs]))

    def needs_index(self) -> bool:
        return self.use_index

    def history_hours(self) -> float:
        beyond_memory = HOLD_HOURS + 1  # the hour is for the change from the step before
        return self.memory_hours + beyond_memory


class RingcastRealtimeSettings(ModelSettings):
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
        return list(WIND_COLUMNS)

    def history_hours(self) -> float:
        return 168  # if Dst is recent; an older one is looked for further back

    def in_real_time(self) -> bool:
        return True


class FinalDataBaselineSettings(RingcastSettings):
    inputs: list[str] = Field([], max_length=0)  # the feed has no others

    def history_hours(self) -> float:
        return super().history_hours() + LATE_HOURS + 2  # L1 is up to 2 h upstream

    def in_real_time(self) -> bool:
        return True
