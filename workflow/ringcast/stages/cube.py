"""Build one storm's cube, downloading just the frames that it tries."""

from datetime import date, timedelta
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

    def prepare(frame: Any) -> np.ndarray | str:
        path = Path(frame.path)
        if frame.archive in archives:
            folder = (
                cache / frame.instrument / f"{frame.time:%Y/%m/%d/%H%M%S}"
            )  # JSOC's names are all alike
            if not download(archives[frame.archive], frame.path, folder, read_fits):
                return "not in the archive"
            path = folder / path.name
        try:
            return prepare_frame(
                path, size, frame.keywords if isinstance(frame.keywords, dict) else None
            )
        except Rejected as reason:
            return str(reason)

    listed = pd.DataFrame(
        read_json(frames)["frames"], columns=["instrument", "time", "path", "archive", "keywords"]
    )
    listed["time"] = pd.to_datetime(listed["time"], format="ISO8601")
    span, step = whole_days(*map(date.fromisoformat, days)), timedelta(minutes=step_minutes)
    times = pd.date_range(span.start, span.end, freq=step, unit="ns")
    cube, tried = synchronise(listed, times, step, size, prepare)
    write_csv(record, tried)
    write_cube(output, cube, times)
