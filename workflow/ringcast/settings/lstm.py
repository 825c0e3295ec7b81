"""The config keys of models/lstm.py."""

from pydantic import PositiveFloat

from ringcast.settings import FamilySettings, LearningRate


class Settings(FamilySettings):
    units: tuple[PositiveFloat, PositiveFloat] = (5, 100)  # of the first learner and the last
    learning_rate: LearningRate = 0.005
