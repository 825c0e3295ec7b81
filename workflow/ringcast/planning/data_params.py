"""The params of the jobs from download to folds."""

from functools import cached_property
from pathlib import Path

from ringcast.downloads.local import local_path, mirrored_files
from ringcast.downloads.manifest import from_manifest, patterns_of
from ringcast.downloads.products import PRODUCTS
from ringcast.errors import RingcastError
from ringcast.planning.code_digest import short_hash
from ringcast.planning.config.load import addresses, image_folder, is_simulated
from ringcast.planning.config.schema import Config
from ringcast.planning.file_digests import FileDigests
from ringcast.planning.jobs import Wildcards, job_params
from ringcast.planning.own_files import contents_of
from ringcast.planning.pilots import Pilots
from ringcast.planning.study import StudyPlan
from ringcast.series.kinds import SERIES
from ringcast.storage.files import read_json


class DataParams:
    """The params of the data rules. Each method serves the rule of its name."""

    def __init__(
        self, config: Config, studies: dict[str, StudyPlan], digests: FileDigests, pilots: Pilots
    ):
        self.config = config
        self.studies = studies
        self.digests = digests
        self.pilots = pilots
        self.addresses = addresses(config)
        self.image_folder = image_folder(config)

    def download_files(self, wildcards: Wildcards) -> str:
        """Digest no code, since a change of code must never restart the downloads."""
        products = SERIES[wildcards.series].products
        archives = {PRODUCTS[name].archive for name in products}
        return job_params(
            products=products,
            days=_days(wildcards),
            addresses={name: self.addresses[name] for name in archives},
            **self._mirrored(wildcards),
        )

    def _mirrored(self, wildcards: Wildcards) -> dict[str, str]:
        """Digest the span's files, if they come from a folder that may be edited in place.

        A file that the mirror lacks keeps its downloaded checksum, so a disk may be unplugged.
        """
        products = SERIES[wildcards.series].products
        mirrors = {name: local_path(self.addresses[PRODUCTS[name].archive]) for name in products}
        if not any(mirrors.values()):
            return {}
        downloaded = _downloaded(wildcards)
        checksums: dict[str, str] = {}
        for product, mirror in mirrors.items():
            if mirror:
                found = mirrored_files(mirror, patterns_of(product, _days(wildcards)))
                checksums |= downloaded.get(product, {})
                checksums |= dict(zip(found, self.digests.checksums(found.values()), strict=True))
        return {"inputs": short_hash(repr(sorted(checksums.items())))}

    def connections(self, wildcards: Wildcards) -> int:
        """Count the connections that a download takes. Only one job at a time queries DONKI."""
        asks_donki = SERIES[wildcards.series].as_known and not self.config.mirror
        return self.config.network.connections if asks_donki else 1

    def refresh(self, wildcards: Wildcards) -> str:
        searches_images = not (self.config.mirror or self.image_folder)
        return job_params(
            recent_days=self.config.refresh_days,
            addresses=self.addresses,
            frame_lists="data/frames/search" if searches_images else None,
        )

    def resample_files(self, wildcards: Wildcards) -> str:
        kind = SERIES[wildcards.series]
        products = [PRODUCTS[name] for name in kind.products]
        readers = [f"formats.{product.reader.partition(':')[0]}" for product in products]
        unused = ["downloads.products"]  # `inputs` holds all of it that affects the grid
        if not kind.events:
            unused += ["formats.cme", "series.outages"]
        if not kind.as_known:
            unused += ["formats.donki", "series.as_known"]
        return job_params(
            "stages.resample",
            *readers,
            unused=unused,
            series=wildcards.series,
            days=_days(wildcards),
            inputs=[(product.reader, product.lists_events) for product in products],
        )

    def read_own_files(self, wildcards: Wildcards) -> str:
        plan = self.studies[wildcards.study]
        return job_params(
            "stages.own_files",
            series=plan.study.series,
            target=plan.study.index.text,
            exogenous=plan.exogenous,
            inputs=contents_of(plan.files, self.digests),
        )

    def search_frames(self, wildcards: Wildcards) -> str:
        """Digest no code, as for the downloads."""
        return job_params(days=_days(wildcards))

    def list_frames(self, wildcards: Wildcards) -> str:
        return job_params(
            "stages.list_frames", folder=self.image_folder, contents=self._folder_digest
        )

    @cached_property
    def _folder_digest(self) -> str:
        assert self.image_folder
        return self.digests.of_folder(self.image_folder)

    def build_cube(self, wildcards: Wildcards) -> str:
        return job_params(
            "stages.cube",
            days=_days(wildcards),
            step_minutes=int(wildcards.step),
            size=int(wildcards.size),
            addresses={name: self.addresses[name] for name in ("sdac", "jsoc")},
            snow=self.config.particle_snow,
            keeps_raw=self.pilots.has_cube(wildcards),
        )

    def judge_pilot(self, wildcards: Wildcards) -> str:
        return job_params(
            "stages.pilot",
            spans=self.pilots.of(wildcards).for_spans,
            is_downloaded=not self.image_folder,
            stops=self.config.pilot_stops,
            simulated=is_simulated(self.config),
        )

    def derive_cube(self, wildcards: Wildcards) -> str:
        is_difference = wildcards.form == "difference"
        return job_params("stages.derive_cube", size=int(wildcards.shown), difference=is_difference)

    def prepare_series(self, wildcards: Wildcards) -> str:
        plan = self.studies[wildcards.study]
        study = plan.study
        shuffles_images = study.images and study.images.shuffle
        is_used = {
            "series.images.cubes": bool(study.images),
            "series.ak1": study.generated_index,
            "series.as_known": plan.kind.as_known,
            "series.realtime": bool(study.realtime),
        }
        return job_params(
            "stages.prepare",
            unused=[module for module in is_used if not is_used[module]],
            study=wildcards.study,
            series=study.series,
            target=study.index.text,
            generated=study.generated_index,
            smoothed=study.smoothed_index,
            in_real_time=bool(study.realtime),
            hourly_activity=plan.hourly_activity,
            delay_minutes=study.wind_delay_minutes,
            shuffle_seed=self.config.seed if shuffles_images else None,
            **study.gaps.model_dump(),
        )

    def find_storms(self, wildcards: Wildcards) -> str:
        plan = self.studies[wildcards.study]
        return job_params(
            "stages.storms",
            index=plan.study.index.text,
            step_minutes=plan.study.step_minutes,
            detect=plan.study.detect.model_dump() if plan.study.detect else None,
            inputs=self.digests.of(plan.catalogue),
        )

    def split_folds(self, wildcards: Wildcards) -> str:
        plan = self.studies[wildcards.study]
        study = plan.study
        return job_params(
            "stages.folds",
            unused=[] if study.trained_in else ["folds.borrowed"],
            settings=study.split.model_dump(),
            hourly_days=study.realtime.hourly_days if study.realtime else None,
            reach=plan.reach if study.trained_in else None,
        )


def _downloaded(wildcards: Wildcards) -> dict[str, dict[str, str]]:
    """Read the checksums in a span's manifest, by product and pattern. Empty without one."""
    path = Path(f"data/manifests/{wildcards.series}/{wildcards.span}.json")
    try:
        products = from_manifest(read_json(path), _days(wildcards))
    except (OSError, KeyError, TypeError, RingcastError):
        return {}
    return {
        product: {pattern: record["sha256"] for pattern, record in files.items() if record}
        for product, files in products.items()
    }


def _days(wildcards: Wildcards) -> list[str]:
    """The first and last day of a span."""
    return wildcards.span.split("_")
