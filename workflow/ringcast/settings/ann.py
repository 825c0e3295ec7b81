"""The config keys of models/ann.py."""

from pydantic import PositiveFloat

from ringcast.settings import FamilySettings, LearningRate


class Settings(FamilySettings):
    units: tuple[PositiveFloat, PositiveFloat] = (5, 200)  # of the first learner and the last
    l2: list[float] = [1e-4, 3e-4, 1e-3]  # learners take these in turn
    learning_rate: LearningRate = 0.003
