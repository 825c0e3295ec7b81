"""Estimate the download size and the run time of the jobs that are due."""

import csv
import re
from datetime import date, timedelta
from pathlib import Path, PurePosixPath

from ringcast.downloads.products import PRODUCTS
from ringcast.planning.jobs import DueJob
from ringcast.series.kinds import SERIES

DOWNLOADS = Path("data/downloads")
# The first two are the sizes of real files. The others are estimates from their rows and columns.
MEGABYTES_A_FILE = {
    "omni_hourly": 2.9,
    "ace_field": 0.25,
    "ace_plasma": 0.1,
    "omni_5min": 1.7,
    "cme_catalogue": 5,
}
MEGABYTES_A_STEP_OF_IMAGES = 5.7  # a frame each of EIT, C2 and MDI
VERSION = re.compile(r"(?<=_v)\d+(?=\.cdf$)")
JOB_TIMES = "config/job_times.tsv"
UNMEASURED_SECONDS = 2.0  # little more than a job's start-up
COPY_SECONDS = 0.05  # too short for Snakemake to measure


def megabytes_to_fetch(jobs: list[DueJob], has_own_images: bool) -> float:
    """Estimate the download in MB, counting shared files once and cached files not at all."""
    wanted = {file for job in jobs if job.rule == "download_files" for file in _files_of(job)}
    cached = {(path.parent.name, VERSION.sub("*", path.name)) for path in DOWNLOADS.glob("*/*")}
    megabytes = sum(MEGABYTES_A_FILE.get(product, 0) for product, _ in wanted - cached)
    if not has_own_images:
        steps = sum(_steps_of(job) for job in jobs if job.rule == "build_cube")
        megabytes += steps * MEGABYTES_A_STEP_OF_IMAGES
    return megabytes


def _files_of(job: DueJob) -> list[tuple[str, str]]:
    """List the product and name of each file that a job downloads, with `*` for the version."""
    return [
        (product, PurePosixPath(path).name)
        for product in SERIES[job.wildcards["series"]].products
        for path in PRODUCTS[product].paths(*_days_of(job))
    ]


def _steps_of(job: DueJob) -> float:
    first, last = _days_of(job)
    return (last - first + timedelta(days=1)) / timedelta(minutes=int(job.wildcards["step"]))


def _days_of(job: DueJob) -> list[date]:
    return [date.fromisoformat(day) for day in job.wildcards["span"].split("_")]


class ExpectedTime:
    """The mean measured seconds of jobs, looked up by the name or the folder of their log."""

    def __init__(self, path: Path):
        self.seconds: dict[str, float] = {}
        if path.exists():
            with path.open(encoding="utf-8") as file:
                rows = csv.DictReader(file, delimiter="\t")
                self.seconds = {row["jobs"]: float(row["seconds"]) for row in rows}

    def of(self, job: DueJob) -> float | None:
        """Look up a job's seconds. None if no job of its kind has been measured."""
        if job.rule == "copy_fold":
            return COPY_SECONDS
        name = Path(job.log).relative_to("logs").with_suffix("")
        return self.seconds.get(str(name)) or self.seconds.get(str(name.parent))
