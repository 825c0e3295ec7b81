"""Which studies run, and the inputs and params of their reports. Rules hold no logic."""

import subprocess
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from ringcast.config.load import is_simulated, read_config, require_known
from ringcast.config.schema import Config
from ringcast.errors import RingcastError
from ringcast.planning.data_jobs import DataJobs
from ringcast.planning.jobs import Wildcards, job
from ringcast.planning.model_jobs import ModelJobs
from ringcast.planning.study import StudyPlan


def load_plan(config: dict[str, Any], project: str, checkpoints: Any) -> "Plan":
    try:
        return Plan(read_config(Path(project), config), Path(project), checkpoints)
    except RingcastError as error:
        sys.exit(f"ringcast: {error}")


class Plan:
    def __init__(self, config: Config, project: Path, checkpoints: Any):
        self.config, self.project = config, project
        for name in config.skip:
            require_known(name, config.studies, "study", "skip")
        self.studies = {
            name: StudyPlan(name, config, project)
            for name in sorted(config.studies)
            if name not in config.skip
        }
        self.data, self.models = (
            DataJobs(config, self.studies),
            ModelJobs(config, self.studies, checkpoints),
        )
        self.expected = [name for name, plan in self.studies.items() if not plan.study.optional]
        if config.mirror and not self.data.image_folder:  # the live services must not be asked
            for name in [name for name, plan in self.studies.items() if plan.study.images]:
                del self.studies[name]

    def target(self, study: str) -> Callable[[Wildcards], list[str]]:
        def inputs(w: Wildcards) -> list[str]:
            if study in self.config.skip:
                sys.exit(f"ringcast: Study '{study}' is left out by `skip` in the config.")
            if study not in self.studies:
                sys.exit(
                    f"ringcast: Study '{study}' has no data: the mirror has no soho/ folder. "
                    "Name a folder of FITS files with `--config images=DIR`."
                )
            return [f"results/report/{study}", "results/report/index.html"]

        return inputs

    def pages(self, targets: Iterable[str]) -> list[str]:
        """The pages of the studies named on the command line, or else of the default ones."""
        named = [name for name in self.studies if name in targets]
        chosen = named + self.expected if "all" in targets or not named else named
        return [f"results/report/{name}" for name in dict.fromkeys(chosen) if name in self.studies]

    def provenance(self, w: Wildcards) -> str:
        plan = self.studies[w.study]
        models = {
            name: {"method": self.config.models[name].method, **settings.model_dump()}
            for name, settings in plan.settings.items()
        }
        config = {"study": plan.study.model_dump(), "models": models, "task": plan.task}
        return job("stages.provenance", config=config, project=self.project)

    def own_inputs(self, w: Wildcards) -> list[str | Path]:
        """What a study reads that has no download manifest."""
        plan = self.studies[w.study]
        return [*plan.catalogue, *plan.files, *plan.entries.values(), *self.data.cubes(w)]

    def page_inputs(self, w: Wildcards) -> list[str]:
        """What a page reads besides its own study's scores."""
        plan = self.studies[w.study]
        analyses = [
            f"results/{w.study}/analyses/{analysis}/{model}"
            for analysis, models in plan.study.analyses.items()
            for model in models
        ]
        scores = [f"results/{name}/scores.csv" for name in self._companions(w)]
        return [*analyses, *scores, *self.data.storm_table(w)]

    def _companions(self, w: Wildcards) -> list[str]:
        return [name for name in self.studies[w.study].study.companions if name in self.studies]

    def page(self, w: Wildcards) -> str:
        plan = self.studies[w.study]
        about = plan.study.model_dump(include={"title", "baselines", "sections"})
        return job(
            "stages.page",
            *(f"report.sections.{section.name}" for section in plan.study.sections),
            name=w.study,
            about=about | {"models": plan.scored, "companions": self._companions(w)},
            task=plan.task,
            simulated=self.models.simulated(w),
        )

    def first_page(self, w: Wildcards, failed: Iterable[str] = ()) -> str:
        studies = [name for name in self.studies if name not in failed]
        expected = sorted({*self.expected, *failed})
        return job(
            "stages.first_page",
            studies=studies,
            expected=expected,
            simulated=is_simulated(self.config),
        )

    def report_failure(self, unfinished: Iterable[Any]) -> None:
        """Snakemake will not reach the first page now, so write it here, with what is missing."""
        failed = {name for each in unfinished if (name := each.wildcards.get("study"))}
        if failed:
            stage = [
                sys.executable,
                "-m",
                "ringcast.stages",
                "first_page",
                self.first_page(None, failed),
            ]
            subprocess.run(
                [
                    *stage,
                    "--log",
                    "logs/write_first_page.log",
                    "--output",
                    "results/report/index.html",
                ]
            )
            print(
                f"ringcast: not finished: {', '.join(sorted(failed))}. The cause is above, "
                "and in logs/.",
                file=sys.stderr,
            )
