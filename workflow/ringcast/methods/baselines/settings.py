"""The config keys of this family's methods."""

from pydantic import PositiveFloat, PositiveInt

from ringcast.settings import ModelSettings


class PersistenceSettings(ModelSettings):
    oldest_hours: PositiveFloat = 6  # an older index counts as missing

    def history_hours(self) -> float:
        return self.oldest_hours


class BurtonSettings(ModelSettings):
    oldest_hours: PositiveFloat = 6  # older measurements count as missing

    def columns(self) -> list[str]:
        return ["speed", "bz", "pressure"]

    def history_hours(self) -> float:
        return self.oldest_hours


class Ak1Settings(ModelSettings):
    def columns(self) -> list[str]:
        return ["es", "pressure"]

    def needs_index(self) -> bool:
        return False

    def history_hours(self) -> float:
        return 120  # seven decay times


class ClimatologySettings(ModelSettings):
    def needs_index(self) -> bool:
        return False


class DstNowSettings(ModelSettings):
    def columns(self) -> list[str]:
        return ["b", "bz", "speed", "density"]

    def history_hours(self) -> float:
        return 12  # older measurements count as missing


class CmeCatalogueSettings(ModelSettings):
    days: PositiveInt = 3

    def columns(self) -> list[str]:
        return ["halo_speed", "partial_halo_speed"]

    def needs_index(self) -> bool:
        return False

    def history_hours(self) -> float:
        return 24 * self.days


class LastDstSettings(ModelSettings):
    def history_hours(self) -> float:
        return 3  # if Dst is recent; an older one is looked for further back

    def in_real_time(self) -> bool:
        return True
