"""The config keys of models/boosted.py."""

from typing import Literal

from pydantic import PositiveInt

from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    base: str = "gru"  # the model whose recurrent layers the members share
    criterion: Literal["error", "sigma", "z_score"] = "z_score"  # what makes a row hard
    rounds: PositiveInt = 5  # each adds a member
    steps: PositiveInt = 30  # for each member
    batch: PositiveInt = 512

    def parts(self) -> list[str]:
        return [self.base]
