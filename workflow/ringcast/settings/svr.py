"""The config keys of models/svr.py."""

from pydantic import PositiveFloat, PositiveInt

from ringcast.settings import FamilySettings


class Settings(FamilySettings):
    penalty: tuple[PositiveFloat, PositiveFloat] = (1, 100)  # C, of the first learner and the last
    epsilon: PositiveFloat = 0.3  # in units of 10 nT
    landmarks: PositiveInt = 300  # rows from which the kernel is approximated
