"""The params of the jobs that write the report."""

from collections.abc import Collection
from pathlib import Path

from ringcast.config.load import is_simulated
from ringcast.config.schema import Config, Study
from ringcast.planning.jobs import Wildcards, job_params
from ringcast.planning.study import StudyPlan

RANDOM_ROWS_CAVEAT = "Unfit to measure skill: the neighbours of its test rows are trained on."


def _caveat(study: Study) -> str:
    """The study's own. A random split always has one."""
    if study.caveat or study.split.kind != "random_rows":
        return study.caveat
    return RANDOM_ROWS_CAVEAT


class ReportParams:
    """Each method gives the params of the rule of its name."""

    def __init__(
        self, config: Config, studies: dict[str, StudyPlan], expected: list[str], project: Path
    ):
        self.config = config
        self.studies = studies
        self.expected = expected
        self.project = project

    def record_provenance(self, wildcards: Wildcards) -> str:
        plan = self.studies[wildcards.study]
        models = {
            name: {"method": self.config.models[name].method, **settings.model_dump()}
            for name, settings in plan.settings.items()
        }
        config = {"study": plan.study.model_dump(), "models": models, "task": plan.task}
        return job_params("stages.provenance", config=config, project=self.project)

    def write_page(self, wildcards: Wildcards) -> str:
        plan = self.studies[wildcards.study]
        sections = [f"report.sections.{section.name}" for section in plan.study.sections]
        about = plan.study.model_dump(
            mode="json", include={"title", "baselines", "sections", "split"}
        )
        about["models"] = plan.scored
        about["entries"] = list(plan.entries)
        about["companions"] = plan.companions_among(self.studies)
        shown = [plan.name, *about["companions"]]
        about["caveats"] = {name: _caveat(self.config.studies[name]) for name in shown}
        return job_params(
            "stages.page",
            *sections,
            name=plan.name,
            about=about,
            task=plan.task,
            simulated=plan.simulated,
        )

    def show_progress(self, chosen: list[str]) -> str:
        """No module is digested: the last first page replaces what this job writes."""
        return job_params(
            studies=list(self.studies),
            expected=self.expected,
            chosen=chosen,
            simulated=is_simulated(self.config),
        )

    def write_first_page(self, wildcards: Wildcards) -> str:
        return self.first_page_without(failed=[])

    def first_page_without(self, failed: Collection[str]) -> str:
        """For a first page that lists these studies as missing, even if they have an old page."""
        return job_params(
            "stages.first_page",
            studies=[name for name in self.studies if name not in failed],
            expected=sorted({*self.expected, *failed}),
            simulated=is_simulated(self.config),
        )
