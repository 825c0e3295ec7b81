"""The params format and the folder lock that all jobs share."""

import fcntl
import json
import os
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from ringcast.planning.code_digest import digest

Wildcards = Any
MATCHES_NOTHING = "(?!)"  # as a wildcard's constraint
STUDY_NAME = r"\w+(?:/seeds/\d+)?"  # an extra seed's models and forecasts lie in such a folder


@dataclass
class DueJob:
    """A job that the run is about to do."""

    rule: str
    wildcards: dict[str, str]
    log: str

    @property
    def study(self) -> str:
        """The job's study, whatever its seed. Empty for a job that studies share."""
        return self.wildcards.get("study", "").partition("/")[0]


def job_params(*modules: str, unused: Iterable[str] = (), **params: Any) -> str:
    """Encode a job's slice of the config and a digest of its code as one value for Snakemake.

    `inputs` is for what Snakemake does not see of the job's inputs: their content or their order.
    """
    code = digest(*modules, unused=tuple(unused))
    return json.dumps({"code": code, **params}, sort_keys=True, default=str)


def growing(amount: int) -> Callable[[Wildcards, int], int]:
    """A resource that grows with each retry of the job."""
    return lambda wildcards, attempt: amount * attempt


def lock_folder() -> None:
    """Allow one run per folder. Unlike Snakemake's lock, this one is freed if a run is killed."""
    try:
        lock = os.open(".snakemake/running", os.O_CREAT | os.O_WRONLY)  # open until the run ends
        fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        sys.exit("ringcast: Another run is working in this folder. Wait for it to end.")
    except OSError:
        warning = "ringcast: This file system has no locks; start only one run here at a time."
        print(warning, file=sys.stderr)
