"""The config keys of models/boosted.py."""

from typing import Literal

from pydantic import PositiveInt

from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    base: str = "gru"
    criterion: Literal["error", "sigma", "z_score"] = "z_score"
    rounds: PositiveInt = 5
    steps: PositiveInt = 30
    batch: PositiveInt = 512

    def parts(self) -> list[str]:
        return [self.base]
