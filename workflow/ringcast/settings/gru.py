"""The config keys of models/gru.py."""

from pydantic import PositiveInt

from ringcast.settings import LearningRate, ModelSettings


class Settings(ModelSettings):
    inputs: list[str] = ["density", "speed", "b", "bz", "clock_angle", "dipole_tilt"]
    window_hours: PositiveInt = 6
    units: PositiveInt = 32
    layers: PositiveInt = 2
    steps: PositiveInt = 600
    sigma_steps: PositiveInt = 80
    batch: PositiveInt = 256
    learning_rate: LearningRate = 0.01

    def columns(self) -> list[str]:
        return self.inputs

    def history_hours(self) -> float:
        return self.window_hours
