"""Write the first page while some studies are still under way."""

import fcntl
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from ringcast.stages import first_page

CLOCK_SLACK_SECONDS = 60


def run(
    studies: list[str],
    expected: list[str],
    chosen: list[str],
    simulated: bool,
    page: Path,
    **names_and_papers: Any,
) -> None:
    with (page.parent / ".writing").open("w") as lock:
        with suppress(OSError):  # not every file system has locks
            fcntl.lockf(lock, fcntl.LOCK_EX)  # two studies can end at once
        first_page.run(studies, expected, simulated, page, chosen, **names_and_papers)
        # If the run stops here, Snakemake must find this page out of date, and write the final one.
        oldest = min(path.stat().st_mtime for path in page.parent.glob("*/summary.json"))
        earlier = oldest - CLOCK_SLACK_SECONDS
        os.utime(page, (earlier, earlier))
