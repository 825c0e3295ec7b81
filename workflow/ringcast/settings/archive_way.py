"""The config keys of models/archive_way.py, which are those of `ringcast`."""

from ringcast.settings import ringcast

LATE_HOURS = 3  # at most, from the start of the last known Dst's hour to the moment of issue


class Settings(ringcast.Settings):
    def history_hours(self) -> float:
        return super().history_hours() + LATE_HOURS + 2  # its wind passed L1 up to 2 h earlier

    def in_real_time(self) -> bool:
        return True
