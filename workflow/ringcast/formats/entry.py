"""A table of a user's own forecasts, in the columns of the forecast table."""

from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.cells import to_numbers, to_times
from ringcast.formats.delimited import parquet_cells, read_cells
from ringcast.formats.text import column_name, read_text

VALUES = ["forecast", "q05", "q95", "probability", "alarm"]


def read_entry(path: Path) -> pd.DataFrame:
    def is_header(labels: list[str]) -> bool:
        names = set(map(column_name, labels))
        return names >= {"time", "lead_minutes"} and bool(names & {"forecast", "probability"})

    with path.open("rb") as stream:
        is_parquet = stream.read(4) == b"PAR1"
    cells = parquet_cells(path) if is_parquet else read_cells(path, read_text(path), is_header)
    if cells is None or not is_header(list(cells)):
        raise RingcastError(
            f"{path} needs the columns time, lead_minutes, and forecast or probability."
        )
    cells = cells.rename(columns=column_name)
    cells = cells.loc[:, ~cells.columns.duplicated()].dropna(how="all", axis=1)
    if not is_header(list(cells)):
        raise RingcastError(f"{path} holds no forecasts.")
    if ("q05" in cells) != ("q95" in cells):
        raise RingcastError(f"{path} must give both q05 and q95, or neither.")
    if "alarm" in cells:
        cells["alarm"] = (
            cells["alarm"].astype("str").str.lower().replace({"true": "1", "false": "0"})
        )
    table = pd.DataFrame(
        {
            name: to_numbers(path, name, cells[name])
            for name in ("lead_minutes", *VALUES)
            if name in cells
        }
    )
    if "probability" in table and not table["probability"].dropna().between(0, 1).all():
        raise RingcastError(f"{path}: a probability must lie between 0 and 1.")
    table["time"] = to_times(path, {"time": cells["time"]}, None)
    return (
        table.assign(storm=cells["storm"].astype("string").str.strip())
        if "storm" in cells
        else table
    )
