"""List a study's storms, from its catalogue and by detection, with their coverage."""

from datetime import date, timedelta
from pathlib import Path
from typing import Any

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.catalogue import read_catalogues
from ringcast.storms.finding import MARGIN, coverage, detect_storms
from ringcast.tables import read_table, write_table
from ringcast.windows import Window, whole_days


def run(
    index: str,
    step_minutes: int,
    detect: dict[str, Any] | None,
    series: Path,
    catalogue: list[Path],
    output: Path,
) -> None:
    table = read_table(series)
    storms = read_catalogues(catalogue)
    if detect:
        detected = _detected(table[index], series, **detect)
        storms += _as_tests(detected, table[index]) if catalogue else detected
    write_table(output, coverage(table, storms, index, timedelta(minutes=step_minutes)))


def _detected(observed: pd.Series, series: Path, days: list[str], threshold: float) -> list[Window]:
    first, last = map(date.fromisoformat, days)
    period = whole_days(first, last)
    storms = detect_storms(observed.loc[period.start : period.end], threshold)
    if not storms:
        raise RingcastError(
            f"{series}: {observed.name} never reaches {threshold:g} nT between "
            f"{first} and {last}, so the study has no storms."
        )
    return storms


def _as_tests(detected: list[Window], observed: pd.Series) -> list[Window]:
    """Named by the time of their peak, so that no name is also the catalogue's."""
    tests: dict[str, Window] = {}
    for storm in detected:
        peak = observed.loc[storm.start + MARGIN : storm.end - MARGIN].idxmin()
        name = f"{peak:%Y-%m-%d}"
        if name in tests:
            name = f"{peak:%Y-%m-%d %H:%M}"
        tests[name] = storm._replace(storm=name, role="test")
    return list(tests.values())
