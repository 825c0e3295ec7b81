"""The params of the jobs from training to scores."""

from typing import Any

from ringcast.planning.config.schema import Config
from ringcast.planning.file_digests import FileDigests
from ringcast.planning.fold_sets import FoldSets
from ringcast.planning.jobs import Wildcards, job_params
from ringcast.planning.study import StudyPlan
from ringcast.storage.files import files_in
from ringcast.training.registry import ANALYSES, method_module


class ModelParams:
    """The params of the model rules. Each method serves the rule of its name."""

    def __init__(
        self,
        config: Config,
        studies: dict[str, StudyPlan],
        fold_sets: FoldSets,
        digests: FileDigests,
    ):
        self.config = config
        self.studies = studies
        self.fold_sets = fold_sets
        self.digests = digests

    def train_model(self, wildcards: Wildcards) -> str:
        model = self._model(wildcards)
        return job_params(
            "stages.train", method_module(model["method"]), fold=wildcards.fold, **model
        )

    def train_folds(self, wildcards: Wildcards) -> str:
        model = self._model(wildcards)
        names = self.fold_sets.folds(wildcards)
        return job_params(
            "stages.train_folds", method_module(model["method"]), names=names, **model
        )

    def tune_model(self, wildcards: Wildcards) -> str:
        return job_params(
            "stages.tune",
            study=wildcards.study,
            model=wildcards.model,
            trials=self.config.tuning_trials,
            **self._model(wildcards),
        )

    def predict_folds(self, wildcards: Wildcards) -> str:
        plan = self.studies[wildcards.study]
        in_real_time = plan.settings_of(wildcards.model).in_real_time()
        unused = [] if in_real_time else ["feed.clock", "feed.known"]
        unused += [] if plan.study.images else ["series.images.cubes"]
        leads = plan.task["leads_minutes"]
        return job_params(
            "stages.predict",
            unused=unused,
            simulated=plan.simulated,
            leads_minutes=leads,
            leaks=plan.study.leaks,
            device=plan.device_for(wildcards.model, "forecasting"),
        )

    def enter_forecasts(self, wildcards: Wildcards) -> str:
        entry = self.studies[wildcards.study].entries[wildcards.model]
        return job_params("stages.outside_forecasts", inputs=self.digests.of(files_in(entry)))

    def analyse_model(self, wildcards: Wildcards) -> str:
        analysis = wildcards.analysis
        module = ANALYSES[analysis]
        device = self.studies[wildcards.study].device_for(wildcards.model, "forecasting")
        return job_params("stages.analyse", module, analysis=analysis, device=device)

    def score_forecasts(self, wildcards: Wildcards) -> str:
        plan = self.studies[wildcards.study]
        return job_params(
            "stages.score",
            baselines=plan.study.baselines,
            step_minutes=plan.study.bin_minutes,
            threshold=plan.study.threshold,
            seed=plan.seed,
            extra_seeds=plan.study.seeds[1:],
            inputs=plan.scored,
        )

    def _model(self, wildcards: Wildcards) -> dict[str, Any]:
        plan = self.studies[wildcards.study]
        settings = plan.settings_of(wildcards.model)
        return {
            "method": self.config.models[wildcards.model].method,
            "settings": settings.model_dump(mode="json"),
            "task": plan.task | {"device": plan.device_for(wildcards.model, "training")},
        }
