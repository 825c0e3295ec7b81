"""Storm catalogues: a name and a window for each storm."""

from pathlib import Path

from ringcast.errors import RingcastError
from ringcast.formats.dates import day_comes_first, parse_time
from ringcast.formats.small_tables import read_rows
from ringcast.windows import Window, whole_days

DAYS = ("first_day", "last_day")
TIMES = ("start", "end")


def read_catalogues(paths: list[Path]) -> list[Window]:
    """The storms of all of them. A name that two share must have one window."""
    storms: dict[str | None, Window] = {}
    for path in paths:
        for storm in read_catalogue(path):
            if storms.get(storm.storm, storm) != storm:
                raise RingcastError(f"{path}: storm {storm.storm} is also in an earlier catalogue.")
            storms[storm.storm] = storm
    return list(storms.values())


def read_catalogue(path: Path) -> list[Window]:
    """Each storm by its first and last day, or by its start and end."""
    rows = read_rows(path, _is_header, "storm, first_day, last_day (or storm, start, end)")
    if not rows:
        raise RingcastError(f"{path} lists no storms.")
    columns = DAYS if set(DAYS) <= set(rows[0].cells) else TIMES
    day_first = day_comes_first([row.cells[name] for row in rows for name in columns])
    storms: dict[str | None, Window] = {}
    for row in rows:
        try:
            storm = _storm(row.cells, columns, day_first)
            if storms.get(storm.storm, storm) != storm:
                raise ValueError(f"storm {storm.storm} is listed twice")
        except ValueError as error:
            raise RingcastError(f"{path}, line {row.line}: {error}.") from error
        storms[storm.storm] = storm
    return list(storms.values())


def _is_header(names: set[str]) -> bool:
    return names >= {"storm", *DAYS} or names >= {"storm", *TIMES}


def _storm(cells: dict[str, str], columns: tuple[str, str], day_first: bool | None) -> Window:
    name = cells["storm"]
    if not name:
        raise ValueError("the storm has no name")
    first, last = (cells[column] for column in columns)
    start = parse_time(first, day_first)
    end = parse_time(last, day_first)
    if columns == DAYS:
        days = whole_days(start, end)
        start = days.start
        end = days.end
    if end <= start:
        raise ValueError(f"storm {name} ends ({last}) before it starts ({first})")
    role = cells.get("role", "").lower()
    return Window(start, end, name, role or None)
