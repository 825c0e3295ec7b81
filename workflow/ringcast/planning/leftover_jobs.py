"""Cancel the Slurm jobs of a killed run, which would overwrite the next run's outputs."""

import getpass
import logging
import re
import shutil
import subprocess
import time
from pathlib import Path

JOB_NAME = re.compile(r"ringcast_[0-9a-f-]{36}")  # the profile's prefix, and the id of a run
SUBMITTED = Path(".snakemake/slurm_logs")  # absent if this folder has never used Slurm
TIMEOUT_SECONDS = 60


def cancel_leftover_jobs(logger: logging.Logger) -> None:
    """Cancel this folder's jobs. Call it with the folder locked, so that no live run owns them."""
    if not SUBMITTED.exists() or not shutil.which("squeue"):
        return
    jobs = _jobs_in_this_folder()
    if not jobs:
        return
    logger.warning(f"ringcast: Cancelling the Slurm jobs that a killed run left: {len(jobs)}.")
    subprocess.run(["scancel", *jobs])
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while _jobs_in_this_folder() and time.monotonic() < deadline:
        time.sleep(2)


def _jobs_in_this_folder() -> list[str]:
    command = ["squeue", "--noheader", "--user", getpass.getuser(), "--format", "%i|%j|%Z"]
    listed = subprocess.run(command, capture_output=True, text=True).stdout
    jobs = []
    for line in listed.splitlines():
        number, name, folder = line.split("|", 2)
        if JOB_NAME.fullmatch(name) and Path(folder).resolve() == Path.cwd():
            jobs.append(number)
    return jobs
