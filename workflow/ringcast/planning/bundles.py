"""Bundle short jobs into Snakemake groups, so that they share one job of a cluster.

After every checkpoint Snakemake forms its groups again, even those already submitted, and divides
the jobs of one group name differently than before. So each bundle has a group name of its own.
"""

from collections import defaultdict
from functools import cached_property
from typing import Any

from ringcast.planning import snakemake_internals
from ringcast.planning.jobs import Wildcards
from ringcast.planning.plan import Plan
from ringcast.planning.study import StudyPlan
from ringcast.series.kinds import HOURLY_SERIES

GRIDS = "grids"
TRAININGS = "short_training"
SHORT_MINUTES = 3

Job = tuple[str, ...]  # the values of its wildcards


class Bundles:
    """The `group` of each rule's jobs. The profile's `group-components` sets the sizes."""

    def __init__(self, plan: Plan, workflow: Any):
        self.plan = plan
        self.workflow = workflow

    def resample_files(self, wildcards: Wildcards) -> str | None:
        return self._names.get((wildcards.series, wildcards.span))

    def train_model(self, wildcards: Wildcards) -> str | None:
        return self._names.get((wildcards.study, wildcards.model, wildcards.fold))

    @cached_property
    def _names(self) -> dict[Job, str]:
        """Each job's bundle. Lazy, since the sizes are unknown while the Snakefile is read."""
        names: dict[Job, str] = {}
        for grids in _grids_by_readers(self.plan.studies):
            names |= self._divide(GRIDS, grids)
        for study in self.plan.seeded.values():
            for trainings in _short_trainings(self.plan, study):
                names |= self._divide(TRAININGS, trainings)
        return names

    def _divide(self, kind: str, jobs: list[Job]) -> dict[Job, str]:
        """Divide the jobs into bundles, each named after its first job."""
        size = snakemake_internals.bundle_size(self.workflow, kind)
        if size == 1:
            return {}
        names: dict[Job, str] = {}
        for first in range(0, len(jobs), size):
            name = ".".join([kind, *jobs[first]]).replace("/", ".")
            snakemake_internals.declare_bundle(self.workflow, name, kind)
            names |= dict.fromkeys(jobs[first : first + size], name)
        return names


def _grids_by_readers(studies: dict[str, StudyPlan]) -> list[list[Job]]:
    """Group the grids by the studies that read them, so none waits for another's downloads."""
    readers = defaultdict(set)
    for name, plan in studies.items():
        for span in plan.spans:
            readers[plan.study.series, span].add(name)
        for span in plan.hourly_spans:
            readers[HOURLY_SERIES, span].add(name)
    alike: dict[tuple[str, frozenset[str]], list[Job]] = defaultdict(list)
    for (series, span), names in sorted(readers.items()):
        alike[series, frozenset(names)].append((series, span))
    return list(alike.values())


def _short_trainings(plan: Plan, study: StudyPlan) -> list[list[Job]]:
    """Group the short trainings that can start together, since they wait for the same parts."""
    folds = study.fold_names or []  # folds known only after a checkpoint are not bundled
    by_parts: dict[tuple[str, ...], list[Job]] = defaultdict(list)
    for model, settings in sorted(study.settings.items()):
        is_short = plan.config.models[model].minutes <= SHORT_MINUTES
        is_copied = plan.fold_sets.are_copied(study.name, model)
        if is_short and not is_copied and study.device_for(model, "training") != "cuda":
            by_parts[tuple(settings.parts())] += [(study.name, model, fold) for fold in folds]
    return list(by_parts.values())
