"""Cancel the Slurm jobs of a killed run, which would overwrite the next run's outputs."""

import logging
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

PROFILES_NAME = re.compile(r"ringcast_[0-9a-f-]{36}")  # the profile's prefix, and the id of a run
LAST_NAME = Path(".snakemake/slurm_job_name")  # for a profile with another prefix, or none
TIMEOUT_SECONDS = 60


def cancel_leftover_jobs(job_name: str | None, logger: logging.Logger) -> None:
    """Cancel this folder's jobs, and record this run's `job_name` if it submits any.

    Call it with the folder locked, so that no live run owns them.
    """
    has_used_slurm = job_name or LAST_NAME.exists()
    if not has_used_slurm or not shutil.which("squeue"):
        return
    if jobs := _jobs_in_this_folder():
        logger.warning(f"ringcast: Cancelling the Slurm jobs that a killed run left: {len(jobs)}.")
        subprocess.run(["scancel", *jobs])
        _wait_until_they_end()
    if job_name:
        LAST_NAME.write_text(job_name)


def _wait_until_they_end() -> None:
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while jobs := _jobs_in_this_folder():
        if time.monotonic() > deadline:
            numbers = ", ".join(jobs)
            sys.exit(f"ringcast: Run again when Slurm has ended the cancelled jobs {numbers}.")
        time.sleep(2)


def _jobs_in_this_folder() -> list[str]:
    last_name = LAST_NAME.read_text() if LAST_NAME.exists() else None
    command = ["squeue", "--noheader", "--user", str(os.getuid()), "--format", "%i|%j|%Z"]
    listed = subprocess.run(command, capture_output=True, text=True).stdout
    jobs = []
    for line in listed.splitlines():
        number, name, folder = line.split("|", 2)
        is_of_a_run = name == last_name or PROFILES_NAME.fullmatch(name)
        if is_of_a_run and Path(folder).resolve() == Path.cwd():
            jobs.append(number)
    return jobs
