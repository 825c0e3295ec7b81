"""The base classes of a method's config keys.

A family's keys are in methods/<family>/settings.py, apart from its code, so that the Snakefile can
check them without importing pandas, torch or XGBoost.
"""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, PositiveFloat

LearningRate = Annotated[float, Field(gt=0, le=1e38)]  # torch and XGBoost hold it in float32


class Strict(BaseModel):
    """Settings that refuse unknown keys, so that a misspelt one is never ignored."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)


class ModelSettings(Strict):
    """The settings that the workflow needs before a model runs. Each method extends them."""

    def columns(self) -> list[str]:
        """List the columns of the series that the model reads."""
        return []

    def history_hours(self) -> float:
        """The hours that the model looks back from the issue time."""
        return 0

    def needs_index(self) -> bool:
        """Whether the model reads past values of the index, even if `columns` lacks it."""
        return True

    def in_real_time(self) -> bool:
        """Whether the model uses only what a feed has delivered, as a real-time study demands."""
        return False

    def parts(self) -> list[str]:
        """List the study's other models that this one builds on, without training them again."""
        return []


class LaggedSettings(ModelSettings):
    """Settings of a model that reads the last `history_hours` of `inputs`, such as [dst, es]."""

    model_config = ConfigDict(serialize_by_alias=True)
    inputs: list[str] = Field(min_length=1)
    hours: PositiveFloat = Field(6, alias="history_hours")  # whose name the method below has

    def columns(self) -> list[str]:
        return self.inputs

    def history_hours(self) -> float:
        return self.hours

    def needs_index(self) -> bool:
        return False
