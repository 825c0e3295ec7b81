"""List the frames in a folder by their headers, whatever the files are called."""

from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.files import write_json
from ringcast.formats.soho.header import Rejected, instrument_of, read_fits, time_of
from ringcast.tables import write_csv


def run(folder: str, contents: str, output: Path, rejected: Path) -> None:
    """`contents` is a digest of the folder, there to rerun the job."""
    frames, refused = [], []
    for path in sorted(filter(Path.is_file, Path(folder).rglob("*"))):
        try:
            header, _ = read_fits(path, pixels=False)
            frames.append(
                {
                    "instrument": instrument_of(header),
                    "time": time_of(header).isoformat(),
                    "path": str(path),
                }
            )
        except Rejected as reason:
            refused.append((str(path), str(reason)))
    if not frames:
        example = " For example, {}: {}.".format(*refused[0]) if refused else ""
        raise RingcastError(f"{folder} holds no EIT 195, LASCO C2 or MDI frame.{example}")
    write_csv(rejected, pd.DataFrame(refused, columns=["frame", "outcome"]))
    write_json(output, {"frames": frames})
