"""The shipped models, and the studies that train them again on data up to a user's date."""

import math
import sys
from datetime import date, timedelta
from pathlib import Path
from typing import Literal

from ringcast.planning.config.schema import Config, DateSplit, Study
from ringcast.planning.file_digests import FileDigests
from ringcast.planning.jobs import Wildcards, job_params
from ringcast.planning.study import StudyPlan
from ringcast.series.kinds import SERIES
from ringcast.settings import Strict

SHIPPED = {  # by name: the study that trains it, and its model there
    "dst": ("shipped_dst", "ringcast"),
    "dst_wind": ("shipped_dst", "ringcast_wind"),
    "symh": ("shipped_symh", "ringcast"),
    "symh_wind": ("shipped_symh", "ringcast_wind"),
    "dst_realtime": ("dst_realtime", "ringcast_realtime"),
    "symh_realtime": ("symh_realtime", "ringcast_realtime"),
    "kp_realtime": ("kp", "ringcast_kp"),
    "dst_three_days": ("dst_three_days", "ringcast_three_days"),
    "kp_three_days": ("kp_three_days", "ringcast_three_days"),
}
MINUTES_IN_A_DAY = 24 * 60
SHORTEST_PERIOD = timedelta(days=365)  # of training data


class UntilSplit(Strict):
    """A single fold without a test: the storms that end by the last day, or else all the days."""

    kind: Literal["until"] = "until"
    days: tuple[date, date]
    validate_every: int | None  # of storms


class RetrainingStudy(Study):
    """A study that only trains. It has no page, and the config cannot describe one."""

    split: UntilSplit  # type: ignore[assignment]


class Retraining:
    """The inputs and params of the rules that train the shipped models.

    `studies` are empty unless the config has `train_until`.
    """

    name_pattern = "|".join(SHIPPED)

    def __init__(self, config: Config, project: Path, digests: FileDigests):
        self.until = config.train_until
        self.project = project
        studies: dict[str, Study] = {}
        for name in dict.fromkeys(study for study, _ in SHIPPED.values()):
            if self.until and (study := _cut(name, config.studies[name], self.until)):
                studies[self._name_of(name)] = study
        extended = config.model_copy(update={"studies": config.studies | studies})
        self.studies = {name: StudyPlan(name, extended, project, digests) for name in studies}

    def _name_of(self, study: str) -> str:
        return f"{study}_until_{self.until:%Y%m%d}"

    def all_retrained(self, wildcards: Wildcards) -> list[str]:
        """The folder of each model whose data begin early enough."""
        if not self.until:
            sys.exit(
                "ringcast: `retrain` needs the last day to learn from, as in "
                "`--config train_until=2023-12-31`."
            )
        names = [name for name in SHIPPED if self._name_of(SHIPPED[name][0]) in self.studies]
        if not names:
            sys.exit(f"ringcast: No model has a year of training data by {self.until}.")
        return [f"results/retrained/{self.until}/{name}" for name in names]

    def trained(self, wildcards: Wildcards) -> str:
        """The folder in which a model is trained."""
        study, model = SHIPPED[wildcards.name]
        if wildcards.day != str(self.until):
            sys.exit(f"ringcast: That model needs `--config train_until={wildcards.day}`.")
        if self._name_of(study) not in self.studies:
            sys.exit(f"ringcast: {wildcards.name} has no year of training data by {self.until}.")
        return f"results/{self._name_of(study)}/models/{model}/all"

    def to_ship(self, wildcards: Wildcards) -> list[str]:
        """The folder of each model that was trained on all of its study's data."""
        if not (self.project / "workflow/ringcast").is_dir():
            sys.exit(
                "ringcast: `ship_models` writes into ringcast's source, so it needs a checkout. "
                "To train these models in your own folder, use the target `retrain`."
            )
        return [f"results/{study}/models/{model}/all" for study, model in SHIPPED.values()]

    def ship_models(self, wildcards: Wildcards) -> str:
        return job_params(project=self.project, names=list(SHIPPED))


def _cut(name: str, study: Study, until: date) -> RetrainingStudy | None:
    """Make the study end so that no target lies after `until`. None if too little is left."""
    reach = math.ceil((study.horizon_minutes + study.step_minutes) / MINUTES_IN_A_DAY)
    last = until - timedelta(days=reach)
    split = study.split
    first = SERIES[study.series].begins
    if isinstance(split, DateSplit):
        first = min(start for start, _ in [*split.train, *split.validation, *split.test])
    if last - first < SHORTEST_PERIOD:
        return None
    keys = study.model_dump(exclude={"analyses", "sections", "entries", "baselines", "seeds"})
    keys["title"] = f"The shipped models of {name}, up to {until}"
    keys["models"] = [model for trainer, model in SHIPPED.values() if trainer == name]
    keys["split"] = {"days": (first, last), "validate_every": keys["split"].get("validate_every")}
    if study.realtime:
        keys["realtime"]["hourly_days"] = (study.realtime.hourly_days[0], last)
    return RetrainingStudy.model_validate(keys)
