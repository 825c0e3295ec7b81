"""The files that each job reads."""

from pathlib import Path
from typing import Any

from ringcast.folds.splits import read_folds
from ringcast.planning.fold_sets import FoldSets
from ringcast.planning.jobs import Wildcards
from ringcast.planning.study import StudyPlan
from ringcast.series.kinds import HOURLY_SERIES
from ringcast.storage.files import files_in


class Inputs:
    """Snakemake's input functions, each named for the files that it returns."""

    def __init__(
        self,
        studies: dict[str, StudyPlan],
        fold_sets: FoldSets,
        image_folder: Path | None,
        checkpoints: Any,
    ):
        self.studies = studies
        self.fold_sets = fold_sets
        self.image_folder = image_folder
        self.checkpoints = checkpoints

    def manifests(self, wildcards: Wildcards) -> list[str]:
        plan = self.studies[wildcards.study]
        own = [f"data/manifests/{plan.study.series}/{span}.json" for span in plan.spans]
        return own + [f"data/manifests/{HOURLY_SERIES}/{span}.json" for span in plan.hourly_spans]

    def own_files(self, wildcards: Wildcards) -> list[Path]:
        return self.studies[wildcards.study].files

    def grids(self, wildcards: Wildcards) -> list[str]:
        """A study's resampled downloads."""
        plan = self.studies[wildcards.study]
        return [f"data/grids/{plan.study.series}/{span}.parquet" for span in plan.spans]

    def hours_behind_series(self, wildcards: Wildcards) -> list[str]:
        """The hourly grids, if a study's series has only a row for each issue time."""
        return self.grids(wildcards) if self.studies[wildcards.study].kind.as_known else []

    def own_grid(self, wildcards: Wildcards) -> list[str]:
        """The user's own files on the study's grid, if there are any."""
        plan = self.studies[wildcards.study]
        return [f"data/own/{plan.name}.parquet"] if plan.files else []

    def hourly_grids(self, wildcards: Wildcards) -> list[str]:
        """Hourly OMNI, for a 5-minute study that runs in real time or reads Kp and the like."""
        plan = self.studies[wildcards.study]
        return [f"data/grids/{HOURLY_SERIES}/{span}.parquet" for span in plan.hourly_spans]

    def frame_list(self, wildcards: Wildcards) -> str:
        """The list of frames for a span's cube: the user's folder's, or else the archives'."""
        if self.image_folder:
            return "data/frames/folder.json"
        return f"data/frames/search/{wildcards.span}.json"

    def built_cubes(self, wildcards: Wildcards) -> list[str]:
        """The cube of each storm as built from the frames, in a study with images."""
        plan = self.studies[wildcards.study]
        if not plan.study.images:
            return []
        step, size = plan.cube_form
        return [f"data/cubes/{step}min_{size}px/{span}.nc" for span in plan.image_spans]

    def cubes(self, wildcards: Wildcards) -> list[str]:
        """The cube of each storm, in the form that the study's models see."""
        images = self.studies[wildcards.study].study.images
        built = self.built_cubes(wildcards)
        if not images or not (images.difference or images.from_size):
            return built
        form = f"{'difference' if images.difference else 'plain'}_{images.size}px"
        return [str(path.parent / form / path.name) for path in map(Path, built)]

    def catalogues(self, wildcards: Wildcards) -> list[Path]:
        return self.studies[wildcards.study].catalogue

    def storm_table(self, wildcards: Wildcards) -> list[str]:
        """The table of storms. Empty in a study without storms."""
        plan = self.studies[wildcards.study]
        return [f"results/{plan.name}/storms.parquet"] if plan.study.has_storms else []

    def series(self, wildcards: Wildcards) -> str:
        """The prepared series, which all seeds share."""
        return f"data/series/{self.studies[wildcards.study].base_name}.parquet"

    def folds(self, wildcards: Wildcards) -> str:
        """The file of folds, which all seeds share."""
        return f"results/{self.studies[wildcards.study].base_name}/folds.json"

    def borrowed_folds(self, wildcards: Wildcards) -> list[str]:
        """The folds of the study that this one is `trained_in`, if any."""
        other = self.studies[wildcards.study].study.trained_in
        return [f"results/{other}/folds.json"] if other else []

    def model_parts(self, wildcards: Wildcards) -> list[str]:
        """The models that a model builds on, trained on the same folds."""
        plan = self.studies[wildcards.study]
        parts = plan.settings_of(wildcards.model).parts()
        folds = self.fold_sets.folds(wildcards)
        return [f"results/{plan.name}/models/{part}/{fold}" for part in parts for fold in folds]

    def trained_folds(self, wildcards: Wildcards) -> list[str]:
        """A model's trained folds. With one per detected storm, they wait for a checkpoint."""
        plan = self.studies[wildcards.study].trainer
        folds = plan.fold_names
        if folds is None:
            self.checkpoints.await_folds.get(study=plan.base_name)
            folds = list(read_folds(Path(f"results/{plan.base_name}/folds.json")))
        return [f"results/{plan.name}/models/{wildcards.model}/{fold}" for fold in folds]

    def entry(self, wildcards: Wildcards) -> Path:
        """A user's table of forecasts made elsewhere."""
        return self.studies[wildcards.study].entries[wildcards.model]

    def entry_rows(self, wildcards: Wildcards) -> str:
        """The first model's forecasts, whose rows an entry must cover."""
        plan = self.studies[wildcards.study]
        return f"results/{plan.name}/forecasts/{plan.study.models[0]}.parquet"

    def forecasts(self, wildcards: Wildcards) -> list[str]:
        plan = self.studies[wildcards.study]
        return [f"results/{plan.name}/forecasts/{model}.parquet" for model in plan.scored]

    def extra_seeds(self, wildcards: Wildcards) -> list[str]:
        """The forecasts of a study's models with each seed but the first."""
        plan = self.studies[wildcards.study]
        seeds = plan.with_extra_seeds()[1:]
        models = plan.study.models
        return [
            f"results/{each.name}/forecasts/{name}.parquet" for each in seeds for name in models
        ]

    def without_manifest(self, wildcards: Wildcards) -> list[str | Path]:
        """The files that a study reads besides its downloads."""
        plan = self.studies[wildcards.study]
        entered = [file for entry in plan.entries.values() for file in files_in(entry)]
        return [*plan.catalogue, *plan.files, *entered, *self.cubes(wildcards)]

    def analyses(self, wildcards: Wildcards) -> list[str]:
        plan = self.studies[wildcards.study]
        return [
            f"results/{plan.name}/analyses/{analysis}/{model}"
            for analysis, models in plan.study.analyses.items()
            for model in models
        ]

    def companion_scores(self, wildcards: Wildcards) -> list[str]:
        """The scores of the other studies that a page shows."""
        companions = self.studies[wildcards.study].companions_among(self.studies)
        return [
            f"results/{name}/{table}.csv"
            for name in companions
            for table in ("scores", "differences")
        ]

    def published_scores(self, wildcards: Wildcards) -> list[Path]:
        """The table of published scores. Empty if the study reproduces no paper."""
        return self.studies[wildcards.study].published
