"""Look again for the SoHO frames of the steps that lack one.

A list is rewritten, and so its cubes are rebuilt, only if it gains a frame. It never loses one.
"""

from datetime import timedelta
from pathlib import Path

import pandas as pd

from ringcast.downloads.frames import ABSENT, FrameCache
from ringcast.downloads.manifest import announce
from ringcast.downloads.transport import Archive, Outage
from ringcast.series.images.frame_lists import frame_table, instruments_with_gaps
from ringcast.series.images.header import read_fits
from ringcast.stages.search_frames import search_days
from ringcast.storage.files import read_json, write_json

FINEST_STEP = timedelta(hours=2)
MAX_OUTAGES = 3  # before the services count as down


def refresh_frames(
    lists: list[Path],
    cubes: Path,
    archives: dict[str, Archive],
    cache: Path,
    retries: int,
    backoff: float,
) -> int:
    """Refresh the lists of frames, and return how many could not be refreshed."""
    downloads = FrameCache(archives, cache, read_fits)
    changed = 0
    outages = 0
    for count, path in enumerate(lists):
        if outages >= MAX_OUTAGES:
            outages += len(lists) - count
            break
        try:
            changed += _refresh_list(path, cubes, downloads, retries, backoff)
        except Outage as outage:
            announce(str(outage).partition("\n")[0])
            outages += 1
    announce(f"{changed} of {len(lists)} lists of SoHO frames gained frames.")
    return outages


def _refresh_list(
    path: Path, cubes: Path, downloads: FrameCache, retries: int, backoff: float
) -> bool:
    """Refresh one list of frames, and return whether it changed."""
    stored = read_json(path)
    days = path.stem.split("_")
    table = frame_table(stored["frames"])
    listed = set(table["path"])
    found = search_days(days, instruments_with_gaps(table, days, FINEST_STEP), retries, backoff)
    new = [frame for frame in found if frame["path"] not in listed]
    retried = table[table["path"].isin(_failed_downloads(cubes, path.stem))]
    mended = [frame.path for frame in retried.itertuples() if downloads.is_good_now(frame)]
    if not new and not mended:
        return False
    # `mended` is there to change the file, which is how Snakemake learns of them.
    write_json(path, {"frames": stored["frames"] + new, "mended": mended})
    return True


def _failed_downloads(cubes: Path, span: str) -> set[str]:
    """Find the frames that were absent or damaged, in steps that have no other good frame."""
    failed: set[str] = set()
    for record in cubes.glob(f"*/{span}.csv"):
        tried = pd.read_csv(record, dtype=str)
        is_used = tried["outcome"] == "used"
        is_served = is_used.groupby([tried["time"], tried["instrument"]]).transform("any")
        has_failed = tried["outcome"].str.startswith((ABSENT, "unreadable"))
        failed.update(tried.loc[has_failed & ~is_served, "frame"])
    return failed
