"""`ringcast read`: what was understood of a user's files, in words and as one table."""

from argparse import Namespace
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from ringcast.cli.options import check_output, hints_of, printable
from ringcast.forecasting.api import standard_table
from ringcast.formats.any_file import read_files
from ringcast.formats.reading import Measurements, Reading, Use
from ringcast.storage.files import atomic, write_text
from ringcast.storage.tables import write_table

TABLE_SUFFIXES = (".csv", ".parquet", ".json")
PLACES = {
    "l1": "at L1",
    "earth": "at the Earth",
    None: "not stated; a forecast time-shifts it only if you pass --wind-at",
}
SECONDS_IN = {"days": 86400, "h": 3600, "min": 60, "s": 1}
WIDEST_LABEL = 48


def run(arguments: Namespace) -> None:
    check_output(arguments.output, TABLE_SUFFIXES, arguments.files)
    hints = hints_of(arguments)
    readings = read_files(arguments.files, hints)
    table = standard_table(Measurements(readings, hints))
    notes = list(table.attrs["notes"])
    parts = [description(reading) for reading in readings]

    output = arguments.output
    place = table.attrs["wind_at"]
    if output and place and output.suffix.lower() != ".parquet":
        notes.append(f"Only Parquet records L1 or the Earth. Use {output} with --wind-at {place}.")
    parts.append("\n".join(f"Note: {printable(note)}" for note in notes))
    if output:
        save_table(output, table)
        parts.append(f"Wrote {output}")
    print("\n\n".join(filter(None, parts)))


def description(reading: Reading) -> str:
    times = reading.records.index
    facts = {
        "Format": reading.format,
        "Span": f"{times[0]:%Y-%m-%d %H:%M:%S} to {times[-1]:%Y-%m-%d %H:%M:%S} UTC",
        "Rows": f"{len(times):,}",
        "Cadence": _duration(reading.cadence) if reading.cadence else "none, with one time",
        "Solar wind": PLACES[reading.wind_at] if reading.has_wind else "none",
    }
    columns = [["Column", "Read as", "Unit", "Frame", "Missing"], *map(_row, reading.uses)]
    lines = [reading.source, *_aligned(list(map(list, facts.items()))), "", *_aligned(columns)]
    return "\n".join(map(printable, lines))


def save_table(path: Path, table: pd.DataFrame) -> None:
    """Write the table with every digit, so that it reads back the same."""
    suffix = path.suffix.lower()
    if suffix == ".parquet":
        write_table(path, table)
    elif suffix == ".json":
        write_text(path, table.to_json(orient="records", date_format="iso", double_precision=15))
    else:
        _write_csv(path, table)


def _row(use: Use) -> list[str]:
    label = use.label[:WIDEST_LABEL] or "(no label)"
    return [label, use.role or "not used", use.unit, use.frame, _percent(use.missing)]


def _percent(share: float) -> str:
    """Format a share, without rounding it to 0% or 100%."""
    if 0 < share < 0.01:
        return "< 1%"
    return "> 99%" if 0.99 < share < 1 else f"{share:.0%}"


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _duration(length: pd.Timedelta) -> str:
    seconds = length.total_seconds()
    for unit, size in SECONDS_IN.items():
        if seconds % size == 0 and (unit != "days" or seconds > size):
            return f"{seconds / size:g} {unit}"
    return f"{seconds:.3g} s" if seconds < 100 else f"{seconds:.0f} s"


def _write_csv(path: Path, table: pd.DataFrame) -> None:
    """Write CSV with pyarrow, which takes only seconds for ten years of 1-minute data."""
    times = table["time"]
    unit = next(unit for unit in ("s", "ms", "us", "ns") if (times.dt.floor(unit) == times).all())
    rows = pa.Table.from_pandas(table.assign(time=times.dt.as_unit(unit)), preserve_index=False)
    with atomic(path) as partial, partial.open("wb") as file:
        file.write(f"{','.join(table)}\n".encode())
        pyarrow.csv.write_csv(rows, file, pyarrow.csv.WriteOptions(include_header=False))
