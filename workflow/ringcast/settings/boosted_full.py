"""The config keys of models/boosted_full.py: those of a GRU, which hold for each member."""

from typing import Literal

from pydantic import PositiveInt

from ringcast.settings import LearningRate, gru


class Settings(gru.Settings):
    criterion: Literal["error", "sigma", "z_score"] = "z_score"  # what makes a row hard
    rounds: PositiveInt = 5  # each adds a member
    steps: PositiveInt = 300  # for each member, and for the first σ network
    sigma_steps: PositiveInt = 40  # for each later σ network, which starts from the one before
    learning_rate: LearningRate = 0.02
