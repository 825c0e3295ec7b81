"""List the frames in a folder by their headers, whatever the files are called."""

from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.planning.as_planned import require_unchanged
from ringcast.series.images.header import Rejected, instrument_of, read_fits, time_of
from ringcast.storage.files import write_json
from ringcast.storage.tables import write_csv


def run(folder: str, contents: str, output: Path, rejected: Path) -> None:
    """List the frames. `contents`, a digest of the folder, reruns this job and those downstream."""
    frames = []
    refused = []
    for path in sorted(filter(Path.is_file, Path(folder).rglob("*"))):
        try:
            frames.append(_describe(path))
        except Rejected as reason:
            refused.append((str(path), str(reason)))
    require_unchanged(Path(frame["path"]) for frame in frames)
    if not frames:
        message = f"{folder} holds no EIT 195, LASCO C2 or MDI frame."
        if refused:
            file, outcome = refused[0]
            message += f" For example, {file}: {outcome}."
        raise RingcastError(message)
    write_csv(rejected, pd.DataFrame(refused, columns=["frame", "outcome"]))
    write_json(output, {"frames": frames, "contents": contents})


def _describe(path: Path) -> dict[str, str]:
    header, _ = read_fits(path, pixels=False)
    return {
        "instrument": instrument_of(header),
        "time": time_of(header).isoformat(),
        "path": str(path),
    }
