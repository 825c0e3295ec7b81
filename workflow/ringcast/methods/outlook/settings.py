"""The config keys of this family's methods."""

from typing import Annotated, Literal

from pydantic import Field, PositiveFloat

from ringcast.series.kinds import AS_KNOWN, HISTORY_DAYS
from ringcast.settings import ModelSettings

Share = Annotated[float, Field(gt=0, lt=1)]


class RingcastOutlookSettings(ModelSettings):
    calm_alarm_share: Share = 0.065  # of the quiet training rows, which sets the alarm's threshold
    milder_levels: list[Share] = [0.8, 0.6]  # it also learns from these shares of the threshold
    penalties: list[PositiveFloat] = Field([10, 30, 100], min_length=1)  # to choose from
    inner_folds: int = Field(3, ge=2)

    def columns(self) -> list[str]:
        wind = ["b", "bx", "by", "bz", "speed", "density"]
        speeds = ["halo_speed", "partial_halo_speed", "wide_speed"]
        directions = ["halo_west", "partial_halo_west", "wide_west"]
        return wind + speeds + directions

    def history_hours(self) -> float:
        return 24 * 29  # a solar rotation, and a day around the time of recurrence


class ThreeDaysSettings(ModelSettings):
    cmes: bool = True
    state: Literal["all", "recurrence", "none"] = "all"  # the features besides the CMEs
    # By default, these two are the target's in ringcast_three_days.py.
    further_levels: list[int] | None = None  # extra thresholds that get a probability
    learned_levels: list[int] | None = None  # it also learns from these
    past_rotations: Literal["all", "index", "none"] = "all"  # what a forecast may read of them
    penalty: PositiveFloat = 300  # the ridge on the weights of the state

    def columns(self) -> list[str]:
        return list(AS_KNOWN)

    def needs_index(self) -> bool:
        return False

    def history_hours(self) -> float:
        return 24 * HISTORY_DAYS
