"""The config keys of models/burton.py."""

from pydantic import PositiveFloat

from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    oldest_hours: PositiveFloat = 6  # older measurements count as missing

    def columns(self) -> list[str]:
        return ["speed", "bz", "pressure"]

    def history_hours(self) -> float:
        return self.oldest_hours
