"""Build one storm's cube, downloading just the frames that it tries."""

from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ringcast.archives.download import download
from ringcast.archives.transport import Archive
from ringcast.files import read_json
from ringcast.formats.soho.frame import prepare_frame
from ringcast.formats.soho.header import Rejected, read_fits
from ringcast.series.cubes import synchronise, write_cube
from ringcast.tables import write_csv
from ringcast.windows import whole_days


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
) -> None:
    archives = {
        name: Archive(name, url, retries, backoff, timeout) for name, url in addresses.items()
    }
    span = whole_days(*map(date.fromisoformat, days))
    step = timedelta(minutes=step_minutes)
    times = pd.date_range(span.start, span.end, freq=step, unit="ns")
    prepare = partial(_pixels_or_reason, archives=archives, cache=cache, size=size)
    cube, tried = synchronise(_read_frame_list(frames), times, step, size, prepare)
    write_csv(record, tried)
    write_cube(output, cube, times)


def _read_frame_list(path: Path) -> pd.DataFrame:
    columns = ["instrument", "time", "path", "archive", "keywords"]
    listed = pd.DataFrame(read_json(path)["frames"], columns=columns)
    listed["time"] = pd.to_datetime(listed["time"], format="ISO8601")
    return listed


def _pixels_or_reason(
    frame: Any, archives: dict[str, Archive], cache: Path, size: int
) -> np.ndarray | str:
    """A frame's image, downloaded if it is an archive's, or else why it cannot be used."""
    path = Path(frame.path)
    if frame.archive in archives:
        # A folder for each frame, since JSOC's file names are all alike.
        folder = cache / frame.instrument / f"{frame.time:%Y/%m/%d/%H%M%S}"
        if not download(archives[frame.archive], frame.path, folder, read_fits):
            return "not in the archive"
        path = folder / path.name
    keywords = frame.keywords if isinstance(frame.keywords, dict) else None
    try:
        return prepare_frame(path, size, keywords)
    except Rejected as reason:
        return str(reason)
