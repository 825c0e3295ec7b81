"""The scripts that the rules run: each reads files, calls the library and writes files.

Each file has one function `run`, which does what the file's first line says.
"""

import os


def is_progress_shown() -> bool:
    """Whether the logger plugin reports on the jobs from their logs, so that they stay quiet."""
    return "RINGCAST_SHOWS_PROGRESS" in os.environ
