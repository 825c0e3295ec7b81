"""The config keys of models/last_dst.py."""

from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    def history_hours(self) -> float:
        """With a new Dst. An older one is looked for further back."""
        return 3

    def in_real_time(self) -> bool:
        return True
