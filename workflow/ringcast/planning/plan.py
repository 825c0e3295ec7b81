"""Decide which studies run, and answer the rules' questions, so that rules hold no logic."""

import re
import sys
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from ringcast.errors import RingcastError
from ringcast.planning.as_planned import require_unchanged
from ringcast.planning.config.load import (
    image_folder,
    naming_its_file,
    own_study_files,
    read_config,
    require_known,
    study_files,
)
from ringcast.planning.config.schema import Config
from ringcast.planning.data_params import DataParams
from ringcast.planning.file_digests import FileDigests
from ringcast.planning.fold_sets import FoldSets
from ringcast.planning.inputs import Inputs
from ringcast.planning.jobs import MATCHES_NOTHING, Wildcards
from ringcast.planning.model_params import ModelParams
from ringcast.planning.pilots import Pilots
from ringcast.planning.report_params import ReportParams
from ringcast.planning.retraining import Retraining
from ringcast.planning.study import StudyPlan
from ringcast.planning.training_resources import TrainingResources
from ringcast.training.registry import refuse_clashes

FIRST_PAGE = "results/report/index.html"
MINUTES_IN_AN_HOUR = 60
RULE = re.compile(r"^(?:rule|checkpoint) (\w+):", re.MULTILINE)


def load_plan(
    config: dict[str, Any], project: str, checkpoints: Any, submitted: list[str] | None = None
) -> "Plan":
    """Build the plan for Snakemake's config. A mistake in the config ends the run with one message.

    A cluster's node plans its job again, from the `submitted` config files and the study folders.
    """
    root = Path(project)
    try:
        plan = Plan(read_config(root, config), root, checkpoints)
        if submitted is not None:
            in_folders = [root / "config/config.yaml", *study_files(root), *own_study_files(root)]
            require_unchanged([*in_folders, *map(Path, submitted)])
        return plan
    except RingcastError as error:
        sys.exit(f"ringcast: {naming_its_file(error, Path(project))}")


def page_of(study: str) -> str:
    """The folder of a study's page."""
    return f"results/report/{study}"


def _refuse_names_of_rules(config: Config, project: Path) -> None:
    """Refuse a study named like a rule or the report: its name becomes a rule and a folder."""
    if "report" in config.studies:
        raise RingcastError("Config studies.report: that is the name of the report's folder.")
    for file in [*project.glob("Snakefile"), *project.glob("workflow/rules/*.smk")]:
        for rule in RULE.findall(file.read_text(encoding="utf-8")):
            if rule in config.studies:
                raise RingcastError(f"Config studies.{rule}: that is the name of a rule in {file}.")


class Plan:
    """The plan of a run. `studies` are those that can run; `seeded` adds their extra seeds
    and any retraining.

    The first page lists as missing any study in `expected` that has no page.
    """

    def __init__(self, config: Config, project: Path, checkpoints: Any):
        self.config = config
        self.project = project
        for name in config.skip:
            require_known(name, config.studies, "study", "skip")
        refuse_clashes()
        _refuse_names_of_rules(config, project)
        digests = FileDigests()
        names = sorted(set(config.studies) - set(config.skip))
        self.studies = {name: StudyPlan(name, config, project, digests) for name in names}
        self.expected = [name for name in names if not config.studies[name].optional]
        self.image_folder = image_folder(config)
        if config.mirror and not self.image_folder:  # the live services must not be asked
            self.studies = {
                name: plan for name, plan in self.studies.items() if not plan.study.images
            }
        self.seeded = {
            each.name: each for plan in self.studies.values() for each in plan.with_extra_seeds()
        }
        self.retraining = Retraining(config, project, digests)
        self.seeded |= self.retraining.studies
        self.fold_sets = FoldSets(config, self.seeded)
        self.inputs = Inputs(self.seeded, self.fold_sets, self.image_folder, checkpoints)
        self.pilots = Pilots(self.studies | self.retraining.studies)
        self.data_params = DataParams(config, self.seeded, digests, self.pilots)
        self.model_params = ModelParams(config, self.seeded, self.fold_sets, digests)
        self.report_params = ReportParams(config, self.studies, digests, self.expected, project)
        self.training = TrainingResources(config, self.seeded, self.fold_sets)

    def study_target(self, study: str) -> Callable[[Wildcards], list[str]]:
        """Make the input function of a study's own rule, which says why if it cannot run."""

        def inputs(wildcards: Wildcards) -> list[str]:
            if study in self.config.skip:
                sys.exit(f"ringcast: Study '{study}' is left out by `skip` in the config.")
            if study not in self.studies:
                sys.exit(
                    f"ringcast: Study '{study}' has no data: the mirror has no soho/ folder. "
                    "Name a folder of FITS files with `--config images=DIR`."
                )
            return [page_of(study), FIRST_PAGE]

        return inputs

    def chosen_studies(self, targets: Collection[str]) -> list[str]:
        """List the studies named as targets, and the default ones if `all` or none is named."""
        named = [name for name in self.studies if name in targets]
        if named and "all" not in targets:
            return named
        return [name for name in self.studies if name in named or name in self.expected]

    def pages(self, targets: Collection[str]) -> list[str]:
        """The pages of the chosen studies."""
        return [page_of(name) for name in self.chosen_studies(targets)]

    def progress_marks(self, targets: Collection[str]) -> list[str]:
        """List the outputs of show_progress. Empty unless other studies run beside a slow one."""
        chosen = self.chosen_studies(targets)
        if len(chosen) < 2 or not any(map(self._trains_for_hours, chosen)):
            return []
        return [f"results/report/.shown/{name}" for name in chosen]

    def _trains_for_hours(self, study: str) -> bool:
        plan = self.studies[study]
        longest = max(self.config.models[model].minutes for model in plan.settings)
        return bool(plan.study.images) and longest > MINUTES_IN_AN_HOUR

    def entry_pattern(self) -> str:
        """A regex for the names of all entries. No model may have one of these names."""
        names = {name for plan in self.studies.values() for name in plan.entries}
        return "|".join(sorted(names)) or MATCHES_NOTHING
