"""The config keys of models/climatology.py."""

from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    def needs_index(self) -> bool:
        return False
