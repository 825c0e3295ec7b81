"""Put the files of one manifest on a regular grid."""

from datetime import date, timedelta
from pathlib import Path

import pandas as pd

from ringcast.downloads.products import PRODUCTS
from ringcast.errors import RingcastError
from ringcast.formats.cme import read_cme_events
from ringcast.formats.donki import analyses_of, read_analyses
from ringcast.formats.readers import reader
from ringcast.series.as_known import with_analyses
from ringcast.series.exogenous import when_known
from ringcast.series.grid import resample
from ringcast.series.kinds import SERIES
from ringcast.series.outages import is_covered
from ringcast.series.windows import whole_days
from ringcast.storage.files import checksum, read_json
from ringcast.storage.tables import write_table


def run(series: str, days: list[str], manifest: Path, cache: Path, output: Path) -> None:
    kind = SERIES[series]
    # The empty table gives the grid every column, even if the span has no files.
    columns = [*kind.measured, *kind.activity, *kind.events]
    records = [pd.DataFrame(columns=columns, index=pd.DatetimeIndex([]), dtype=float)]
    cme_times = pd.DatetimeIndex([])
    analyses = [analyses_of([], "nothing")] if kind.as_known else []
    for name, listed in read_json(manifest)["products"].items():
        for file in listed["files"]:
            path = cache / name / file["name"]
            _require_unchanged(path, file["sha256"], manifest)
            if name == "donki_cmes":
                analyses.append(read_analyses(path))
            elif PRODUCTS[name].lists_events:
                records.append(read_cme_events(path))
                cme_times = records[-1].index
            else:
                read = reader(PRODUCTS[name].reader)
                records.append(read(path))
    span = whole_days(*map(date.fromisoformat, days))
    measured = pd.concat(records)
    if kind.as_known:  # what is known at a time can cross years, so `prepare` derives it
        hours = resample(measured, span, timedelta(hours=1)).astype("float32")
        write_table(output, with_analyses(hours, pd.concat(analyses)))
        return
    step = timedelta(minutes=kind.step_minutes)
    grid = resample(measured, span, step, kind.events)
    for name in kind.activity:
        grid[name] = when_known(measured[name], step)
    if kind.events:
        grid.loc[~is_covered(grid.index, step, cme_times), list(kind.events)] = float("nan")
    write_table(output, grid.astype("float32"))


def _require_unchanged(path: Path, sha256: str, manifest: Path) -> None:
    if not path.exists() or checksum(path) != sha256:
        manifest.unlink()  # which makes its download due again
        raise RingcastError(
            f"{path} is missing or has changed since it was downloaded. "
            "Run the same command again to fetch it."
        )
