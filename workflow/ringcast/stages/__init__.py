"""What each rule runs: read files, call the library, write files.

Each file has one function `run`, which does what the file's first line says.
"""

import os


def is_progress_shown() -> bool:
    """Whether our logger plugin reports on the jobs, from their logs, so that they need not."""
    return "RINGCAST_SHOWS_PROGRESS" in os.environ
