"""Storm catalogues: a name and a window for each storm."""

from pathlib import Path

from ringcast.errors import RingcastError
from ringcast.formats.text import day_comes_first, parse_time, read_rows
from ringcast.windows import Window, whole_days

DAYS, TIMES = ("first_day", "last_day"), ("start", "end")


def read_catalogues(paths: list[Path]) -> list[Window]:
    storms: dict[str | None, Window] = {}
    for path in paths:
        for storm in read_catalogue(path):
            if storms.setdefault(storm.storm, storm) != storm:
                raise RingcastError(f"{path}: storm {storm.storm} is also in an earlier catalogue.")
    return list(storms.values())


def read_catalogue(path: Path) -> list[Window]:
    rows = read_rows(
        path,
        lambda names: names >= {"storm", *DAYS} or names >= {"storm", *TIMES},
        "storm, first_day, last_day (or storm, start, end)",
    )
    if not rows:
        raise RingcastError(f"{path} lists no storms.")
    columns = DAYS if set(DAYS) <= set(rows[0][1]) else TIMES
    day_first = day_comes_first([cells[name] for _, cells in rows for name in columns])
    storms: dict[str | None, Window] = {}
    for line, cells in rows:
        try:
            storm = _storm(cells, columns, day_first)
            if storms.setdefault(storm.storm, storm) != storm:
                raise ValueError(f"storm {storm.storm} is listed twice")
        except ValueError as error:
            raise RingcastError(f"{path}, line {line}: {error}.") from error
    return list(storms.values())


def _storm(cells: dict[str, str], columns: tuple[str, str], day_first: bool | None) -> Window:
    if not cells["storm"]:
        raise ValueError("the storm has no name")
    start, end = (parse_time(cells[name], day_first) for name in columns)
    if columns == DAYS:
        start, end, *_ = whole_days(start, end)
    if end <= start:
        first, last = (cells[name] for name in columns)
        raise ValueError(f"storm {cells['storm']} ends ({last}) before it starts ({first})")
    return Window(start, end, cells["storm"], cells.get("role", "").lower() or None)
