"""The environment variables that a run gives to its jobs."""

import os
import sys
from pathlib import Path

from ringcast.planning.code_digest import PACKAGE
from ringcast.planning.config.load import mirror_address
from ringcast.planning.config.schema import Config
from ringcast.storage.caches import has_writable_home, keep_caches_in

# Or glibc gives each freed array back to the system, and pays for its pages again at the next step.
KEEP_FREED_BYTES = {"MALLOC_MMAP_THRESHOLD_": 2**25, "MALLOC_TRIM_THRESHOLD_": 2**27}


def export_environment(config: Config) -> None:
    """Export the settings that cannot change a result, and so stay out of the jobs' params.

    Jobs get this Python, and the library beside the Snakefile even if another copy is installed.
    """
    _put_first("PATH", Path(sys.executable).parent)
    _put_first("PYTHONPATH", PACKAGE.parent)
    for variable, size in KEEP_FREED_BYTES.items():
        os.environ.setdefault(variable, str(size))
    os.environ["RINGCAST_DELETE_RAW"] = str(int(config.delete_raw_frames))
    os.environ["RINGCAST_MIRROR"] = mirror_address(config) or ""
    network = config.network
    os.environ["RINGCAST_NETWORK"] = (
        f"--retries {network.retries} --backoff {network.backoff_seconds} "
        f"--timeout {network.timeout_seconds}"
    )


def provide_caches(on_cluster: bool) -> None:
    """Keep the jobs' caches in the working folder, unless they surely can write to the home."""
    if on_cluster or not has_writable_home():
        keep_caches_in(Path(".snakemake/caches"))


def _put_first(variable: str, folder: Path) -> None:
    others = os.environ.get(variable)
    os.environ[variable] = f"{folder}{os.pathsep}{others}" if others else str(folder)
