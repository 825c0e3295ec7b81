"""The config keys of models/ann.py."""

from pydantic import PositiveFloat

from ringcast.settings import FamilySettings, LearningRate


class Settings(FamilySettings):
    units: tuple[PositiveFloat, PositiveFloat] = (5, 200)
    l2: list[float] = [1e-4, 3e-4, 1e-3]
    learning_rate: LearningRate = 0.003
