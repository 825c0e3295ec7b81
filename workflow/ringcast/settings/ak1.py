"""The config keys of models/ak1.py."""

from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    def columns(self) -> list[str]:
        return ["es", "pressure"]

    def needs_index(self) -> bool:
        return False

    def history_hours(self) -> float:
        return 120  # seven decay times
