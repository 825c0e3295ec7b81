"""The config keys of models/dst_now.py."""

from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    def columns(self) -> list[str]:
        return ["b", "bz", "speed", "density"]

    def history_hours(self) -> float:
        return 12  # older measurements count as missing
