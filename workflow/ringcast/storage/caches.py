"""Give the libraries a folder for their caches, where the home folder cannot be written."""

import os
from pathlib import Path

# Snakemake, astropy and ringcast's own downloads use the first.
VARIABLES = ("XDG_CACHE_HOME", "XDG_DATA_HOME", "MPLCONFIGDIR", "SUNPY_CONFIGDIR")


def has_writable_home() -> bool:
    home = os.path.expanduser("~")  # noqa: PTH111, since Path.home() raises for an unknown user
    return Path(home).is_dir() and os.access(home, os.W_OK)


def keep_caches_in(folder: Path) -> None:
    """Point this process and its children to the folder, unless the user has chosen another."""
    folder.mkdir(parents=True, exist_ok=True)
    for variable in VARIABLES:
        os.environ.setdefault(variable, str(folder.resolve()))
