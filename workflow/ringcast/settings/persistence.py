"""The config keys of models/persistence.py."""

from pydantic import PositiveFloat

from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    oldest_hours: PositiveFloat = 6  # an older index counts as missing

    def history_hours(self) -> float:
        return self.oldest_hours
