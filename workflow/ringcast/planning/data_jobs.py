"""The inputs and params of the jobs from download to folds."""

import hashlib
from functools import cached_property

from ringcast.archives.products import PRODUCTS
from ringcast.config.load import addresses, image_folder
from ringcast.config.schema import Config
from ringcast.planning.jobs import Wildcards, job
from ringcast.planning.study import StudyPlan
from ringcast.series.kinds import SERIES


class DataJobs:
    def __init__(self, config: Config, studies: dict[str, StudyPlan]):
        self.config, self.studies = config, studies
        self.addresses, self.image_folder = addresses(config), image_folder(config)

    def download(self, w: Wildcards) -> str:
        products = SERIES[w.series].products
        used = {PRODUCTS[name].archive for name in products}
        # No digest: a change of code must never start the downloads again.
        return job(
            products=products,
            days=w.span.split("_"),
            addresses={name: self.addresses[name] for name in used},
        )

    def refresh(self, w: Wildcards) -> str:
        return job(recent_days=self.config.refresh_days, addresses=self.addresses)

    def resample(self, w: Wildcards) -> str:
        readers = [
            f"formats.{PRODUCTS[name].reader.split(':')[0]}" for name in SERIES[w.series].products
        ]
        return job("stages.resample", *readers, series=w.series, days=w.span.split("_"))

    def own_files(self, w: Wildcards) -> str:
        return job("stages.own_files", series=self.studies[w.study].study.series)

    def manifests(self, w: Wildcards) -> list[str]:
        plan = self.studies[w.study]
        return [f"data/manifests/{plan.study.series}/{span}.json" for span in plan.spans]

    def grids(self, w: Wildcards) -> list[str]:
        plan = self.studies[w.study]
        downloaded = [f"data/grids/{plan.study.series}/{span}.parquet" for span in plan.spans]
        return downloaded or [f"data/own/{w.study}.parquet"]

    def search(self, w: Wildcards) -> str:
        return job(days=w.span.split("_"))

    @cached_property
    def _folder_digest(self) -> str:
        """Of names and sizes, so that a new file is noticed and a new timestamp is not."""
        assert self.image_folder
        files = sorted(
            (str(path), path.stat().st_size)
            for path in self.image_folder.rglob("*")
            if path.is_file()
        )
        return hashlib.sha256(repr(files).encode()).hexdigest()[:16]

    def list_folder(self, w: Wildcards) -> str:
        return job("stages.list_frames", folder=self.image_folder, contents=self._folder_digest)

    def frames(self, w: Wildcards) -> str:
        return (
            "data/frames/folder.json" if self.image_folder else f"data/frames/search/{w.span}.json"
        )

    def cube(self, w: Wildcards) -> str:
        archives = {name: self.addresses[name] for name in ("sdac", "jsoc")}
        return job(
            "stages.cube",
            days=w.span.split("_"),
            step_minutes=int(w.step),
            size=int(w.size),
            addresses=archives,
        )

    def cubes(self, w: Wildcards) -> list[str]:
        plan = self.studies[w.study]
        size = plan.study.images and plan.study.images.size
        return [
            f"data/cubes/{plan.kind.step_minutes}min_{size}px/{span}.nc"
            for span in plan.image_spans
        ]

    def prepare(self, w: Wildcards) -> str:
        study = self.studies[w.study].study
        return job(
            "stages.prepare",
            study=w.study,
            series=study.series,
            generated=study.generated_index,
            delay_minutes=study.wind_delay_minutes,
            shuffle_seed=self.config.seed if study.images and study.images.shuffle else None,
            **study.gaps.model_dump(),
        )

    def storms(self, w: Wildcards) -> str:
        plan = self.studies[w.study]
        detect = plan.study.detect and plan.study.detect.model_dump()
        return job(
            "stages.storms",
            index=plan.kind.target,
            step_minutes=plan.kind.step_minutes,
            detect=detect,
        )

    def storm_table(self, w: Wildcards) -> list[str]:
        return (
            [f"results/{w.study}/storms.parquet"] if self.studies[w.study].study.has_storms else []
        )

    def folds(self, w: Wildcards) -> str:
        return job("stages.folds", settings=self.studies[w.study].study.split.model_dump())
