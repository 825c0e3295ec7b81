"""Stop a job whose code, config or data have changed since its run was planned.

Snakemake records a job under the digests of the plan, whatever the job then read. If the change
were undone later, the result would look up to date.
"""

import os
import sys
import time
from collections.abc import Iterable
from pathlib import Path

from ringcast.errors import RingcastError

PLANNED_AT = "RINGCAST_PLANNED_AT"  # in the environment, in nanoseconds
CLOCK_ERROR_NS = 60 * 10**9  # a time further in the future means a wrong clock, not an edit

_checked_modules: set[str] = set()


def note_start_of_planning() -> None:
    """Record, for the jobs of this run, when planning began to read files."""
    os.environ[PLANNED_AT] = str(time.time_ns())


def require_unchanged(paths: Iterable[Path]) -> None:
    """Raise if a file changed after the run began. Call it after reading the files."""
    if PLANNED_AT not in os.environ:  # outside a run
        return
    for path in filter(Path.exists, paths):
        # Unlike the mtime, the ctime cannot be set back by a program.
        if int(os.environ[PLANNED_AT]) < path.stat().st_ctime_ns < time.time_ns() + CLOCK_ERROR_NS:
            raise RingcastError(
                f"{path} was changed after this run began, so this job's result would not be the "
                "one that was planned. Run the same command again."
            )


def require_unchanged_code() -> None:
    """Check the modules of ringcast and of the user that were imported since the last call.

    An edit after the import does not affect the job, and so does not stop it.
    """
    new = {name: module for name, module in sys.modules.items() if name not in _checked_modules}
    _checked_modules.update(new)
    files = {name: vars(module).get("__file__") for name, module in new.items() if module}
    require_unchanged(Path(file) for name, file in files.items() if file and _tracked(name, file))


def _tracked(module: str, file: str) -> bool:
    is_in_project = file.startswith(os.getcwd() + os.sep)  # noqa: PTH109
    return module.startswith("ringcast") or (is_in_project and "site-packages" not in file)
