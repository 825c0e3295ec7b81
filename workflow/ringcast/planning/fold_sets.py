"""Train several folds in one job, where starting a job takes longer than training a fold.

A rule's outputs are fixed, so such a job writes one folder, from which each fold's is copied.
"""

import sys

from ringcast.planning.config.schema import Config
from ringcast.planning.jobs import MATCHES_NOTHING, STUDY_NAME, Wildcards
from ringcast.planning.reuse import trains_alike
from ringcast.planning.study import StudyPlan

FEW_FOLDS = 12  # up to this many, sets gain little, and each fold may be slow

Sets = dict[str, list[str]]  # the folds of each set, by its name FIRST-LAST


class FoldSets:
    """The sets of folds that the rules train_folds and copy_fold work on."""

    def __init__(self, config: Config, studies: dict[str, StudyPlan]):
        self._studies = studies
        self._sets: dict[tuple[str, str], Sets] = {}
        for study, plan in studies.items():
            folds = plan.fold_names or []  # folds known only after a checkpoint are trained singly
            for model in plan.settings:
                size = config.models[model].folds_per_job
                if size > 1 and len(folds) > FEW_FOLDS:
                    self._sets[study, model] = _divide(folds, size)

    def has(self, study: str, model: str) -> bool:
        """Whether this model's folds are trained in sets."""
        return (study, model) in self._sets

    def folders(self, study: str, model: str) -> list[str]:
        """List the outputs of train_folds. Empty if each fold has its own job."""
        return [self._folder(study, model, name) for name in self._sets.get((study, model), {})]

    def folds(self, wildcards: Wildcards) -> list[str]:
        """List the folds of a training job: a single fold, or those of a set."""
        sets = self._sets.get((wildcards.study, wildcards.model), {})
        return sets.get(wildcards.fold, [wildcards.fold])

    def folder_with(self, wildcards: Wildcards) -> str:
        """Find the folder of the set that holds this fold."""
        for name, folds in self._sets[wildcards.study, wildcards.model].items():
            if wildcards.fold in folds:
                return self._folder(wildcards.study, wildcards.model, name)
        sys.exit(f"ringcast: Study '{wildcards.study}' has no fold '{wildcards.fold}'.")

    def study_pattern(self) -> str:
        """A regex for a study's name, where the path goes on to a model that has sets."""
        paths = "|".join(f"{study}/models/{model}/" for study, model in self._sets)
        return f"(?={paths}){STUDY_NAME}" if paths else MATCHES_NOTHING

    def _folder(self, study: str, model: str, name: str) -> str:
        """A set's folder, in the study named by `shares_with` if that trains identically."""
        own = self._studies[study]
        other = self._studies.get(own.study.shares_with or "")
        trained_in = other if other and trains_alike(own, other, model) else own
        return f"results/{trained_in.name}/.fold_sets/{model}/{name}"


def _divide(folds: list[str], size: int) -> Sets:
    sets = [folds[first : first + size] for first in range(0, len(folds), size)]
    return {f"{each[0]}-{each[-1]}": each for each in sets}
