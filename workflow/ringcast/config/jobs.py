"""What every job's command line and params are made of."""

import json
import shlex
import sys
from collections.abc import Callable
from typing import Any

from ringcast.config.source import PACKAGE, digest

Wildcards = Any

# The library beside the Snakefile, even if another copy is installed.
STAGE = (
    f"PYTHONPATH={shlex.quote(str(PACKAGE.parent))} {shlex.quote(sys.executable)} -m "
    "ringcast.stages"
)


def job(*code: str, **params: Any) -> str:
    """A job's slice of the config and a digest of its code, as one value that Snakemake tracks."""
    return json.dumps({"code": digest(*code), **params}, sort_keys=True, default=str)


def growing(amount: int) -> Callable[[Wildcards, int], int]:
    """A resource that grows with each retry of the job."""
    return lambda wildcards, attempt: amount * attempt
