"""Write the first page while some studies are still under way."""

import fcntl
import os
from contextlib import suppress
from pathlib import Path

from ringcast.stages import first_page


def run(
    studies: list[str], expected: list[str], chosen: list[str], simulated: bool, page: Path
) -> None:
    with (page.parent / ".writing").open("w") as lock:
        with suppress(OSError):  # not every file system has locks
            fcntl.lockf(lock, fcntl.LOCK_EX)  # two studies can end at once
        first_page.run(studies, expected, simulated, page, chosen)
        os.utime(page, (0, 0))  # if the run stops here, Snakemake must not take this page as final
