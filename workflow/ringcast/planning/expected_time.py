"""How long a job should take, from the table that the target `write_results` keeps."""

import csv
from pathlib import Path

from ringcast.planning.jobs import DueJob

JOB_TIMES = "config/job_times.tsv"
UNMEASURED_SECONDS = 2.0  # little more than a job's start-up


class ExpectedTime:
    """The table has the mean seconds of a job, by the folder or the name of its log."""

    def __init__(self, path: Path):
        self.seconds: dict[str, float] = {}
        if path.exists():
            with path.open(encoding="utf-8") as file:
                rows = csv.DictReader(file, delimiter="\t")
                self.seconds = {row["jobs"]: float(row["seconds"]) for row in rows}

    def of(self, job: DueJob) -> float | None:
        """None if no job of its kind has been measured."""
        name = Path(job.log).relative_to("logs").with_suffix("")
        return self.seconds.get(str(name)) or self.seconds.get(str(name.parent))
