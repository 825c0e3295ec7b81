"""The config keys of models/linear_elman.py."""

from pydantic import PositiveInt

from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    steps: PositiveInt = 1000

    def columns(self) -> list[str]:
        return ["es", "pressure"]

    def needs_index(self) -> bool:
        return False

    def history_hours(self) -> float:
        return 120  # as far as AK1 looks
