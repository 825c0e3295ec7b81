"""The inputs and params of the jobs from training to scores."""

from pathlib import Path
from typing import Any

from ringcast.config.load import is_simulated
from ringcast.config.schema import Config
from ringcast.folds.splits import read_folds
from ringcast.planning.jobs import Wildcards, job
from ringcast.planning.study import StudyPlan


class ModelJobs:
    def __init__(self, config: Config, studies: dict[str, StudyPlan], checkpoints: Any):
        self.config, self.studies, self.checkpoints = config, studies, checkpoints

    def simulated(self, w: Wildcards) -> bool:
        return is_simulated(self.config) or self.studies[w.study].study.generated_index

    def _model(self, w: Wildcards) -> dict[str, Any]:
        plan = self.studies[w.study]
        settings = plan.settings[w.model].model_dump(mode="json")
        return {
            "method": self.config.models[w.model].method,
            "settings": settings,
            "task": plan.task | {"device": plan.device(w.model)},
        }

    def train(self, w: Wildcards) -> str:
        model = self._model(w)
        return job("stages.train", f"models.{model['method']}", fold=w.fold, **model)

    def tune(self, w: Wildcards) -> str:
        return job(
            "stages.tune",
            study=w.study,
            model=w.model,
            trials=self.config.tuning_trials,
            **self._model(w),
        )

    def parts(self, w: Wildcards) -> list[str]:
        parts = self.studies[w.study].settings[w.model].parts()
        return [f"results/{w.study}/models/{part}/{w.fold}" for part in parts]

    def trained(self, w: Wildcards) -> list[str]:
        """A model's folds. Those of detected storms are known only once the detector has run."""
        folds = self.studies[w.study].folds
        if folds is None:
            folds = read_folds(Path(self.checkpoints.split_folds.get(study=w.study).output[0]))
        return [f"results/{w.study}/models/{w.model}/{fold}" for fold in folds]

    def group(self, w: Wildcards) -> str | None:
        """On a cluster, short trainings share a job."""
        return "short_training" if self.config.models[w.model].minutes <= 3 else None

    def threads(self, w: Wildcards) -> int:
        return self.config.models[w.model].threads

    def memory_mb(self, w: Wildcards, attempt: int) -> int:
        return self.config.models[w.model].memory_mb * attempt

    def minutes(self, w: Wildcards, attempt: int) -> int:
        return self.config.models[w.model].minutes * attempt

    def priority(self, w: Wildcards) -> int:
        """Long trainings start first, so that the run does not end on one of them alone."""
        minutes = self.config.models[w.model].minutes
        return minutes if minutes > 10 else 0

    def gpus(self, w: Wildcards) -> int:
        return int(self.studies[w.study].device(w.model) == "cuda")

    def predict(self, w: Wildcards) -> str:
        return job("stages.predict", simulated=self.simulated(w))

    def entry_names(self) -> str:
        """A pattern for the names of all entries. No model may share one."""
        return "|".join({name for plan in self.studies.values() for name in plan.entries}) or "(?!)"

    def entry_rows(self, w: Wildcards) -> str:
        return f"results/{w.study}/forecasts/{self.studies[w.study].study.models[0]}.parquet"

    def outside_forecasts(self, w: Wildcards) -> str:
        return job("stages.outside_forecasts")

    def analyse(self, w: Wildcards) -> str:
        return job("stages.analyse", f"analyses.{w.analysis}", analysis=w.analysis)

    def forecasts(self, w: Wildcards) -> list[str]:
        return [
            f"results/{w.study}/forecasts/{model}.parquet" for model in self.studies[w.study].scored
        ]

    def score(self, w: Wildcards) -> str:
        plan = self.studies[w.study]
        return job(
            "stages.score",
            baselines=plan.study.baselines,
            step_minutes=plan.kind.step_minutes,
            threshold=plan.study.threshold,
            seed=self.config.seed,
        )
