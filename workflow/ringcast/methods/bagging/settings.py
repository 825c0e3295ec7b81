"""The config keys of this family's methods."""

from pydantic import Field, PositiveFloat, PositiveInt

from ringcast.settings import LearningRate, ModelSettings


class FamilySettings(ModelSettings):
    inputs: list[str] = ["b", "bz_gse", "temperature", "density", "speed", "pressure", "ey"]
    window_hours: PositiveInt = 24
    learners: PositiveInt = 12
    steps: PositiveInt = 1500
    batch: PositiveInt = 250

    def columns(self) -> list[str]:
        return self.inputs

    def history_hours(self) -> float:
        return self.window_hours


class AnnSettings(FamilySettings):
    units: tuple[PositiveFloat, PositiveFloat] = (5, 200)  # of the first learner and the last
    l2: list[float] = [1e-4, 3e-4, 1e-3]  # learners take these in turn
    learning_rate: LearningRate = 0.003


class SvrSettings(FamilySettings):
    penalty: tuple[PositiveFloat, PositiveFloat] = (1, 100)  # C, of the first learner and the last
    epsilon: PositiveFloat = 0.3  # in units of 10 nT, or the like for another target
    landmarks: PositiveInt = 300  # rows from which the kernel is approximated


class LstmSettings(FamilySettings):
    units: tuple[PositiveFloat, PositiveFloat] = (5, 100)  # of the first learner and the last
    learning_rate: LearningRate = 0.005


class BaggingSettings(ModelSettings):
    families: list[str] = Field(["ann", "svr", "lstm"], min_length=1)

    def parts(self) -> list[str]:
        return self.families
