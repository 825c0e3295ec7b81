"""Storm catalogues: a name and a window for each storm."""

from pathlib import Path

from ringcast.errors import RingcastError
from ringcast.formats.dates import TIME_OF_DAY, day_comes_first, parse_time
from ringcast.formats.small_tables import read_rows
from ringcast.series.windows import Window, whole_days

DAYS = ("first_day", "last_day")
DATES = ("start_date", "end_date")  # whole days too, unless they have a time of day
COLUMNS = [DAYS, ("start", "end"), DATES, ("start_time", "end_time")]


def read_catalogues(paths: list[Path]) -> list[Window]:
    """Read the storms of several catalogues. A name that two share must have the same window."""
    storms: dict[str | None, Window] = {}
    for path in paths:
        for storm in read_catalogue(path):
            if storms.get(storm.storm, storm) != storm:
                raise RingcastError(f"{path}: storm {storm.storm} is also in an earlier catalogue.")
            storms[storm.storm] = storm
    return list(storms.values())


def read_catalogue(path: Path) -> list[Window]:
    """Read each storm's window. Without a column `storm`, its first day is its name."""
    rows = read_rows(path, _is_header, "first_day and last_day, or start and end")
    if not rows:
        raise RingcastError(f"{path} lists no storms.")
    columns = next(each for each in COLUMNS if set(each) <= set(rows[0].cells))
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
    return any(names >= set(each) for each in COLUMNS)


def _storm(cells: dict[str, str], columns: tuple[str, str], day_first: bool | None) -> Window:
    first, last = (cells[column] for column in columns)
    start = parse_time(first, day_first)
    end = parse_time(last, day_first)
    name = cells.get("storm", f"{start:%Y-%m-%d}")
    if not name:
        raise ValueError("the storm has no name")
    if columns == DAYS or (columns == DATES and not TIME_OF_DAY.search(last)):
        days = whole_days(start, end)
        start = days.start
        end = days.end
    if end <= start:
        raise ValueError(f"storm {name} ends ({last}) before it starts ({first})")
    role = cells.get("role", "").lower()
    return Window(start, end, name, role or None)
