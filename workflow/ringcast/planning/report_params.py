"""The params of the jobs that write the report."""

from collections.abc import Collection
from functools import cached_property
from pathlib import Path
from typing import Any

from ringcast.planning.code_digest import own_files_of
from ringcast.planning.config.load import built_in_names, is_simulated
from ringcast.planning.config.schema import Config, Study
from ringcast.planning.file_digests import FileDigests
from ringcast.planning.jobs import Wildcards, job_params
from ringcast.planning.own_files import find_file
from ringcast.planning.study import StudyPlan
from ringcast.report.colours import assign_colours
from ringcast.report.provenance import without_private
from ringcast.training.own_code import first_sentence_of
from ringcast.training.registry import BUILT_IN, method_module


def _caveat(study: Study) -> str:
    """Join the protocol's look-ahead caveat, which no key can hide, to the study's own."""
    return " ".join(filter(None, [study.leaks, study.caveat]))


def _plain(setting: Any) -> str:
    return f"[{', '.join(map(_plain, setting))}]" if isinstance(setting, list) else str(setting)


class ReportParams:
    """The params of the report rules. Each method serves the rule of its name."""

    def __init__(
        self,
        config: Config,
        studies: dict[str, StudyPlan],
        digests: FileDigests,
        expected: list[str],
        project: Path,
    ):
        self.config = config
        self.studies = studies
        self.digests = digests
        self.expected = expected
        self.project = project

    def record_provenance(self, wildcards: Wildcards) -> str:
        plan = self.studies[wildcards.study]
        models = {
            name: {"method": self.config.models[name].method, **settings.model_dump()}
            for name, settings in plan.settings.items()
        }
        config = {"study": plan.study.model_dump(), "models": models, "task": plan.task}
        return job_params(
            "stages.provenance",
            config=config,
            project=self.project,
            own_code=self._own_code(plan),
            mirror=bool(self.config.mirror or any(address for _, address in self.config.archives)),
        )

    def _own_code(self, plan: StudyPlan) -> list[Path]:
        """List the files of the user's methods in a study, and the user's files they import."""
        methods = {self.config.models[name].method for name in plan.settings} - set(BUILT_IN)
        return own_files_of(*map(method_module, methods))

    def write_page(self, wildcards: Wildcards) -> str:
        plan = self.studies[wildcards.study]
        sections = [f"report.sections.{section.name}" for section in plan.study.sections]
        about = plan.study.model_dump(
            mode="json", include={"title", "baselines", "sections", "split", "seeds"}
        )
        about["models"] = plan.scored
        about["cut_down"] = [
            name for name in plan.study.models if self.config.models[name].cut_down
        ]
        about["trainer"] = plan.trainer.name
        own = [model for model in plan.study.models if model not in self._built_in_models]
        about["own_models"] = own
        about["methods"] = sorted({self.config.models[name].method for name in plan.study.models})
        about["entries"] = list(plan.entries)
        about["companions"] = plan.companions_among(self.studies)
        shown = [plan.name, *about["companions"]]
        about["caveats"] = {name: _caveat(self.config.studies[name]) for name in shown}
        about["leaks"] = {name: self.config.studies[name].leaks for name in shown}
        drawn = self._models_in(shown)
        about["colours"] = {
            model: shade for model, shade in self._colours.items() if model in drawn
        }
        described = {model: (model, self._description(plan, model)) for model in own}
        return job_params(
            "stages.page",
            *sections,
            name=plan.name,
            about=about,
            task=plan.task,
            simulated=plan.simulated,
            names=described
            | {model: name for model, name in self.config.names.items() if model in drawn},
            cite=self._papers_behind(plan),
            inputs=self.digests.of(plan.published),
        )

    @cached_property
    def _built_in_models(self) -> set[str]:
        return built_in_names(self.project, "models")

    def _description(self, plan: StudyPlan, model: str) -> str:
        """Describe a user's model by its method, the first line of their file, and its settings."""
        method = self.config.models[model].method
        is_built_in = method in BUILT_IN
        settings = plan.settings[model].model_dump(mode="json", exclude_unset=is_built_in)
        settings = without_private(settings)
        listed = ", ".join(f"{key} = {_plain(value)}" for key, value in settings.items())
        what = f"The method {method}" if is_built_in else first_sentence_of(method)
        return f"{what}, with {listed}" if listed else what

    def _models_in(self, studies: list[str]) -> set[str]:
        """List these studies' models. A page gets only their names and colours, to limit reruns."""
        plans = [self.studies[name] for name in studies]
        return {model for plan in plans for model in [*plan.scored, *plan.settings]}

    @cached_property
    def _colours(self) -> dict[str, str]:
        """The models' colours, assigned over all studies so that skipping one changes none."""
        return assign_colours(
            [*study.models, *study.entries] for study in self.config.studies.values()
        )

    def _papers_behind(self, plan: StudyPlan) -> list[str]:
        methods = {self.config.models[model].method for model in plan.settings}
        return [
            f"{paper.name}, {paper.link}" if paper.link else paper.name
            for paper in self.config.papers.values()
            if plan.name in paper.studies or methods & set(paper.methods)
        ]

    def _for_first_page(self) -> dict[str, Any]:
        papers = [
            paper.model_dump() | {"published": self._published_file(paper.studies[0])}
            for paper in self.config.papers.values()
        ]
        published = [paper["published"] for paper in papers if paper["published"]]
        return {
            "simulated": is_simulated(self.config),
            "names": self.config.names,
            "papers": papers,
            "own": sorted(set(self.studies) - built_in_names(self.project, "studies")),
            "inputs": self.digests.of(published),
        }

    def _published_file(self, study: str) -> Path | None:
        """Find a study's published scores. Even a skipped study's paper is on the first page."""
        file = self.config.studies[study].published if study in self.config.studies else None
        return find_file(file, self.project) if file else None

    def show_progress(self, chosen: list[str]) -> str:
        """Digest no code, since the final first page replaces what this job writes."""
        return job_params(
            studies=list(self.studies),
            expected=self.expected,
            chosen=chosen,
            **self._for_first_page(),
        )

    def write_results(self, wildcards: Wildcards) -> str:
        return job_params(project=self.project, names=self.config.names)

    def write_first_page(self, wildcards: Wildcards) -> str:
        return self.first_page_without(failed=[])

    def first_page_without(self, failed: Collection[str]) -> str:
        """The params of a first page that lists these studies as missing, despite any old page."""
        return job_params(
            "stages.first_page",
            studies=[name for name in self.studies if name not in failed],
            expected=sorted({*self.expected, *failed}),
            **self._for_first_page(),
        )
