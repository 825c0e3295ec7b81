"""The config keys of models/lstm.py."""

from pydantic import PositiveFloat

from ringcast.settings import FamilySettings


class Settings(FamilySettings):
    units: tuple[PositiveFloat, PositiveFloat] = (5, 100)
    learning_rate: PositiveFloat = 0.005
