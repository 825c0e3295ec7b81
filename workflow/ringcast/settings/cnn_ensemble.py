"""The config keys of models/cnn_ensemble.py."""

from typing import Literal

from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    combine: Literal["ls", "svr", "constant", "single"]
    network: str = "cnn"

    def needs_index(self) -> bool:
        return False

    def history_hours(self) -> float:
        return 24  # it combines a day of images

    def parts(self) -> list[str]:
        return [self.network]
