"""The inputs and params of every job. The rules hold only paths and resources."""

import json
import shlex
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from ringcast.archives.products import PRODUCTS
from ringcast.config.load import addresses, is_simulated, read_config, require_known
from ringcast.config.schema import Config
from ringcast.config.source import PACKAGE, digest
from ringcast.config.study import StudyPlan
from ringcast.errors import RingcastError
from ringcast.folds.splits import read_folds
from ringcast.series.kinds import SERIES

Wildcards = Any

# The library beside the Snakefile, even if another copy is installed.
STAGE = f"PYTHONPATH={shlex.quote(str(PACKAGE.parent))} {shlex.quote(sys.executable)} -m ringcast.stages"


def load_plan(config: dict[str, Any], project: str, checkpoints: Any) -> "Plan":
    try:
        return Plan(read_config(Path(project), config), Path(project), checkpoints)
    except RingcastError as error:
        sys.exit(f"ringcast: {error}")


def job(*code: str, **params: Any) -> str:
    """A job's slice of the config and a digest of its code, as one value that Snakemake tracks."""
    return json.dumps({"code": digest(*code), **params}, sort_keys=True, default=str)


def growing(amount: int) -> Callable[[Wildcards, int], int]:
    """A resource that grows with each retry of the job."""
    return lambda wildcards, attempt: amount * attempt


class Plan:
    def __init__(self, config: Config, project: Path, checkpoints: Any):
        self.config, self.checkpoints = config, checkpoints
        for name in config.skip:
            require_known(name, config.studies, "study", "skip")
        self.addresses, self.simulated = addresses(config), is_simulated(config)
        self.studies = {
            name: StudyPlan(name, config, project)
            for name in sorted(config.studies)
            if name not in config.skip
        }
        self.default = [name for name, plan in self.studies.items() if not plan.study.optional]

    def pages(self, targets: Iterable[str]) -> list[str]:
        """The pages of the studies named on the command line, or else of the default ones."""
        named = [name for name in self.studies if name in targets]
        chosen = named + self.default if "all" in targets or not named else named
        return [f"results/report/{name}" for name in dict.fromkeys(chosen)]

    def network_flags(self) -> str:
        """These cannot change a result, so they stay out of the params."""
        network = self.config.network
        return f"--retries {network.retries} --backoff {network.backoff_seconds} --timeout {network.timeout_seconds}"

    def download(self, w: Wildcards) -> str:
        products = SERIES[w.series].products
        used = {PRODUCTS[name].archive for name in products}
        # No digest: a change of code must never start the downloads again.
        return job(
            products=products,
            days=w.span.split("_"),
            addresses={name: self.addresses[name] for name in used},
        )

    def resample(self, w: Wildcards) -> str:
        kind = SERIES[w.series]
        readers = [f"formats.{PRODUCTS[name].reader.split(':')[0]}" for name in kind.products]
        return job("stages.resample", *readers, series=w.series, days=w.span.split("_"))

    def grids(self, w: Wildcards) -> list[str]:
        plan = self.studies[w.study]
        return [f"data/grids/{plan.study.series}/{span}.parquet" for span in plan.spans]

    def prepare(self, w: Wildcards) -> str:
        plan = self.studies[w.study]
        return job(
            "stages.prepare",
            study=w.study,
            series=plan.study.series,
            generated=plan.study.generated_index,
            **plan.study.gaps.model_dump(),
        )

    def storms(self, w: Wildcards) -> str:
        plan = self.studies[w.study]
        detect = plan.study.detect and plan.study.detect.model_dump()
        return job(
            "stages.storms",
            index=plan.kind.index,
            step_minutes=plan.kind.step_minutes,
            detect=detect,
        )

    def storm_table(self, w: Wildcards) -> list[str]:
        has_storms = self.studies[w.study].study.has_storms
        return [f"results/{w.study}/storms.parquet"] if has_storms else []

    def folds(self, w: Wildcards) -> str:
        return job("stages.folds", settings=self.studies[w.study].study.split.model_dump())

    def train(self, w: Wildcards) -> str:
        plan, method = self.studies[w.study], self.config.models[w.model].method
        settings = plan.settings[w.model].model_dump(mode="json")
        return job(
            "stages.train",
            f"models.{method}",
            method=method,
            settings=settings,
            task=plan.task,
            fold=w.fold,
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

    def memory_mb(self, w: Wildcards, attempt: int) -> int:
        return self.config.models[w.model].memory_mb * attempt

    def minutes(self, w: Wildcards, attempt: int) -> int:
        return self.config.models[w.model].minutes * attempt

    def predict(self, w: Wildcards) -> str:
        return job(
            "stages.predict",
            simulated=self.simulated or self.studies[w.study].study.generated_index,
        )

    def analyse(self, w: Wildcards) -> str:
        return job("stages.analyse", f"analyses.{w.analysis}", analysis=w.analysis)

    def forecasts(self, w: Wildcards) -> list[str]:
        models = self.studies[w.study].study.models
        return [f"results/{w.study}/forecasts/{model}.parquet" for model in models]

    def score(self, w: Wildcards) -> str:
        plan = self.studies[w.study]
        return job(
            "stages.score",
            baselines=plan.study.baselines,
            step_minutes=plan.kind.step_minutes,
            threshold=plan.study.threshold,
            seed=self.config.seed,
        )

    def page_inputs(self, w: Wildcards) -> list[str]:
        """What a page reads besides its own study's scores."""
        plan = self.studies[w.study]
        companions = [self.studies[name] for name in plan.study.companions if name in self.studies]
        analyses = [
            f"results/{each.name}/analyses/{analysis}/{model}"
            for each in (plan, *companions)
            for analysis, models in each.study.analyses.items()
            for model in models
        ]
        scores = [f"results/{each.name}/scores.csv" for each in companions]
        return [*analyses, *scores, *self.storm_table(w)]

    def page(self, w: Wildcards) -> str:
        plan = self.studies[w.study]
        sections = [f"report.sections.{section.name}" for section in plan.study.sections]
        return job(
            "stages.page",
            *sections,
            name=w.study,
            about=plan.study.model_dump(
                include={"title", "models", "baselines", "sections", "companions"}
            ),
            task=plan.task,
            simulated=self.simulated or plan.study.generated_index,
        )

    def index(self, w: Wildcards) -> str:
        return job(
            "stages.index",
            studies=list(self.studies),
            expected=self.default,
            simulated=self.simulated,
        )
