"""List a study's storms, from its catalogue or by detection, with their coverage."""

from datetime import date, timedelta
from pathlib import Path
from typing import Any

from ringcast.errors import RingcastError
from ringcast.formats.catalogue import read_catalogues
from ringcast.storms.coverage import coverage
from ringcast.storms.detection import detect_storms
from ringcast.tables import read_table, write_table
from ringcast.windows import whole_days


def run(
    index: str,
    step_minutes: int,
    detect: dict[str, Any] | None,
    series: Path,
    catalogue: list[Path],
    output: Path,
) -> None:
    table = read_table(series)
    if detect:
        period = whole_days(*map(date.fromisoformat, detect["days"]))
        storms = detect_storms(table.loc[period.start : period.end, index], detect["threshold"])
        if not storms:
            raise RingcastError(
                f"{series}: {index} never reaches {detect['threshold']:g} nT between "
                f"{' and '.join(detect['days'])}, so the study has no storms."
            )
    else:
        storms = read_catalogues(catalogue)
    write_table(output, coverage(table, storms, index, timedelta(minutes=step_minutes)))
