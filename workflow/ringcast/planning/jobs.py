"""What every job's command line and params are made of."""

import fcntl
import json
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ringcast.config.schema import Network
from ringcast.planning.source import PACKAGE, digest

Wildcards = Any


def export_environment(network: Network) -> None:
    """What jobs need that cannot change a result, and so stays out of their params.

    They get this Python, and the library beside the Snakefile even if another copy is installed.
    """
    for name, first in (("PATH", Path(sys.executable).parent), ("PYTHONPATH", PACKAGE.parent)):
        os.environ[name] = os.pathsep.join(filter(None, [str(first), os.environ.get(name)]))
    os.environ["RINGCAST_NETWORK"] = (
        f"--retries {network.retries} --backoff {network.backoff_seconds} --timeout "
        f"{network.timeout_seconds}"
    )


def job(*code: str, **params: Any) -> str:
    """A job's slice of the config and a digest of its code, as one value that Snakemake tracks."""
    return json.dumps({"code": digest(*code), **params}, sort_keys=True, default=str)


def growing(amount: int) -> Callable[[Wildcards, int], int]:
    """A resource that grows with each retry of the job."""
    return lambda wildcards, attempt: amount * attempt


def lock_folder() -> None:
    """One run a folder. Unlike Snakemake's own lock, this one goes when a run is killed."""
    try:
        fcntl.lockf(
            os.open(".snakemake/running", os.O_CREAT | os.O_WRONLY), fcntl.LOCK_EX | fcntl.LOCK_NB
        )
    except (BlockingIOError, PermissionError):
        sys.exit("ringcast: Another run is working in this folder. Wait for it to end.")
    except OSError:
        print(
            "ringcast: This file system has no locks; start only one run here at a time.",
            file=sys.stderr,
        )


def drop_default_rate_limit(scheduler: Any) -> None:
    """Snakemake's limit of 100 jobs a second never binds here, but each finished job adds a timer
    to it, which in a long run cost 40% of a core. A lower limit that a site sets stays."""
    limit = getattr(scheduler, "job_rate_limiter", None)
    if limit and limit.max_jobs >= 100 * limit.timespan:
        scheduler.job_rate_limiter = None
