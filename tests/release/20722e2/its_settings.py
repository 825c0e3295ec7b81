"""The settings of one_file_realtime.py, in a file of their own, as the released manual advises."""

from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    def in_real_time(self) -> bool:
        return True
