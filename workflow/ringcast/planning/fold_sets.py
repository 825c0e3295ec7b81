"""Decide which job trains each fold, so that jobs are few and no model is trained twice.

A fold is trained by a job of its own, or in a set with others, or by another study. A rule's
outputs are fixed, so in the last two cases the rule copy_fold brings the fold to its own folder.
"""

import sys

from ringcast.planning.config.schema import Config
from ringcast.planning.jobs import MATCHES_NOTHING, STUDY_NAME, Wildcards
from ringcast.planning.reuse import trainer_of
from ringcast.planning.study import StudyPlan

FEW_FOLDS = 12  # up to this many, sets gain little, and each fold may be slow

Sets = dict[str, list[str]]  # the folds of each set, by its name FIRST-LAST


class FoldSets:
    """The sources of the folds that the rules train_folds and copy_fold work on."""

    def __init__(self, config: Config, studies: dict[str, StudyPlan]):
        self._sets: dict[tuple[str, str], Sets] = {}
        self._other_trainers: dict[tuple[str, str], str] = {}
        for study, plan in studies.items():
            folds = plan.fold_names or []  # folds known only after a checkpoint are trained singly
            for model in plan.settings:
                trainer = trainer_of(model, plan, studies)
                size = config.models[model].folds_per_job
                if trainer is not plan:
                    self._other_trainers[study, model] = trainer.name
                elif size > 1 and len(folds) > FEW_FOLDS:
                    self._sets[study, model] = _divide(folds, size)

    def are_copied(self, study: str, model: str) -> bool:
        """Whether this model's folds come from sets or from another study."""
        return (study, model) in self._sets or (study, model) in self._other_trainers

    def folders(self, study: str, model: str) -> list[str]:
        """List the outputs of train_folds. Empty if the model has no sets."""
        return [_folder(study, model, name) for name in self._sets.get((study, model), {})]

    def folds(self, wildcards: Wildcards) -> list[str]:
        """List the folds of a training job: a single fold, or those of a set."""
        sets = self._sets.get((wildcards.study, wildcards.model), {})
        return sets.get(wildcards.fold, [wildcards.fold])

    def trained_output(self, wildcards: Wildcards) -> str:
        """Find the output that holds a fold: its set, or its folder in the other study."""
        if trainer := self._other_trainers.get((wildcards.study, wildcards.model)):
            return f"results/{trainer}/models/{wildcards.model}/{wildcards.fold}"
        for name, folds in self._sets[wildcards.study, wildcards.model].items():
            if wildcards.fold in folds:
                return _folder(wildcards.study, wildcards.model, name)
        sys.exit(f"ringcast: Study '{wildcards.study}' has no fold '{wildcards.fold}'.")

    def original(self, wildcards: Wildcards) -> str:
        """Find the folder that a fold is copied from."""
        output = self.trained_output(wildcards)
        is_in_a_set = (wildcards.study, wildcards.model) in self._sets
        return f"{output}/{wildcards.fold}" if is_in_a_set else output

    def study_pattern(self) -> str:
        """A regex for a study's name, where the path goes on to a model whose folds are copied."""
        copied = [*self._sets, *self._other_trainers]
        paths = "|".join(f"{study}/models/{model}/" for study, model in copied)
        return f"(?={paths}){STUDY_NAME}" if paths else MATCHES_NOTHING


def _folder(study: str, model: str, name: str) -> str:
    return f"results/{study}/.fold_sets/{model}/{name}"


def _divide(folds: list[str], size: int) -> Sets:
    sets = [folds[first : first + size] for first in range(0, len(folds), size)]
    return {f"{each[0]}-{each[-1]}": each for each in sets}
