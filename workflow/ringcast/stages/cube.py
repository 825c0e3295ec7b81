"""Build one storm's image cube, downloading only the frames that it tries."""

import logging
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ringcast.downloads.frames import ABSENT, FrameCache
from ringcast.downloads.opening import open_archives
from ringcast.planning.as_planned import require_unchanged
from ringcast.series.images.cubes import candidates, synchronise, write_cube
from ringcast.series.images.frame import prepare_frame
from ringcast.series.images.frame_lists import frame_table, steps_of
from ringcast.series.images.header import Rejected, read_fits
from ringcast.series.images.quality import Snow
from ringcast.storage.files import read_json
from ringcast.storage.tables import write_csv

log = logging.getLogger(__name__)


def run(
    days: list[str],
    step_minutes: int,
    size: int,
    addresses: dict[str, str],
    retries: int,
    backoff: float,
    timeout: float,
    frames: Path,
    cache: Path,
    output: Path,
    record: Path,
    snow: Snow = "suppress",
    delete_raw: int = 0,
    connections: int = 1,
    keeps_raw: bool = False,
) -> None:
    downloads = FrameCache(open_archives(addresses, retries, backoff, timeout), cache, read_fits)
    step = timedelta(minutes=step_minutes)
    times = steps_of(days, step)
    listed = frame_table(read_json(frames)["frames"])
    first_choices = [choices[0] for choices in candidates(listed, times, step).values()]
    archived = [frame for frame in first_choices if frame.archive in downloads.archives]
    downloads.get_all(archived, connections)
    prepare = partial(_pixels_or_reason, downloads=downloads, size=size, snow=snow)
    cube, tried = synchronise(listed, times, step, size, prepare)
    write_csv(record, tried)
    write_cube(output, cube, times)
    if delete_raw and not keeps_raw:
        downloads.delete_fetched()


def _pixels_or_reason(frame: Any, downloads: FrameCache, size: int, snow: Snow) -> np.ndarray | str:
    """Return a frame's image, downloaded if need be, or the reason why it is rejected."""
    log.info("%s", frame.path)
    path = downloads.get(frame) if frame.archive in downloads.archives else Path(frame.path)
    if path is None:
        return ABSENT
    keywords = frame.keywords if isinstance(frame.keywords, dict) else None
    try:
        return prepare_frame(path, size, keywords, snow)
    except Rejected as reason:
        return str(reason)
    finally:
        if frame.archive not in downloads.archives:
            require_unchanged([path])
