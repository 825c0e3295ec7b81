"""The config keys of models/cme_catalogue.py."""

from pydantic import PositiveInt

from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    days: PositiveInt = 3

    def columns(self) -> list[str]:
        return ["halo_speed", "partial_halo_speed"]

    def needs_index(self) -> bool:
        return False

    def history_hours(self) -> float:
        return 24 * self.days
