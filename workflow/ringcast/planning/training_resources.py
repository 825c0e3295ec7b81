"""The resources that a training job requests from the machine or the cluster."""

from ringcast.planning.config.schema import Config
from ringcast.planning.fold_sets import FoldSets
from ringcast.planning.jobs import Wildcards
from ringcast.planning.study import StudyPlan

LONG_MINUTES = 10


class TrainingResources:
    """The resources of training. Each method gives the directive or resource of its name."""

    def __init__(self, config: Config, studies: dict[str, StudyPlan], fold_sets: FoldSets):
        self.config = config
        self.studies = studies
        self.fold_sets = fold_sets

    def threads(self, wildcards: Wildcards) -> int:
        return self.config.models[wildcards.model].threads

    def mem_mb(self, wildcards: Wildcards, attempt: int) -> int:
        return self.config.models[wildcards.model].memory_mb * attempt

    def runtime(self, wildcards: Wildcards, attempt: int) -> int:
        folds = self.fold_sets.folds(wildcards)
        return self.config.models[wildcards.model].minutes * len(folds) * attempt

    def gpu(self, wildcards: Wildcards) -> int:
        return self._gpus(wildcards, "training")

    def gpu_to_forecast(self, wildcards: Wildcards) -> int:
        return self._gpus(wildcards, "forecasting")

    def _gpus(self, wildcards: Wildcards, work: str) -> int:
        return int(self.studies[wildcards.study].device_for(wildcards.model, work) == "cuda")

    def priority(self, wildcards: Wildcards) -> int:
        """Start long trainings first, so that the run does not end waiting for one alone.

        Training on images takes days, so it gets only otherwise idle cores, smallest images first.
        """
        if images := self.studies[wildcards.study].study.images:
            return -images.size
        minutes = self.config.models[wildcards.model].minutes
        return minutes if minutes > LONG_MINUTES else 0
