"""The config keys of this family's methods."""

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from ringcast.settings import LearningRate, ModelSettings


class GbmSettings(ModelSettings):
    inputs: list[str] = Field(min_length=1)
    wind_hours: PositiveFloat = 2
    index_hours: NonNegativeFloat = 1  # 0 leaves the past index out
    trees: PositiveInt = 100
    learning_rate: LearningRate = 0.1
    max_depth: PositiveInt = 4
    min_child_weight: NonNegativeFloat = 1
    column_share: float = Field(1, gt=0, le=1)  # of the features, that each tree sees
    bins: int = Field(256, ge=2)
    row_stride: PositiveInt = 1  # 3 trains on every third row
    dart: bool = False

    def columns(self) -> list[str]:
        return self.inputs

    def needs_index(self) -> bool:
        return self.index_hours > 0

    def history_hours(self) -> float:
        return max(self.wind_hours, self.index_hours)
