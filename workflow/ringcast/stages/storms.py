"""List a study's storms, from its catalogue and by detection, with their coverage."""

from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.planning.as_planned import require_unchanged
from ringcast.series.blocks import as_observed
from ringcast.series.windows import Window, whole_days
from ringcast.storage.tables import read_table, write_table
from ringcast.storms.catalogue import read_catalogues
from ringcast.storms.finding import MARGIN, coverage, detect_storms
from ringcast.targets import Target, find_target

SECOND = timedelta(seconds=1)


def run(
    index: str,
    step_minutes: int,
    detect: dict[str, Any] | None,
    series: Path,
    catalogue: list[Path],
    output: Path,
) -> None:
    target = find_target(index)
    step = timedelta(minutes=step_minutes)
    table = as_observed(read_table(series), target, step)
    observed = table[target.key]
    storms = read_catalogues(catalogue)
    require_unchanged(catalogue)
    if detect:
        detected = _detected(observed, target, series, **detect)
        storms += _as_tests(detected, target.severity(observed)) if catalogue else detected
    write_table(output, coverage(table, storms, target, step))


def _detected(
    observed: pd.Series, target: Target, series: Path, days: list[str], threshold: float
) -> list[Window]:
    first, last = map(date.fromisoformat, days)
    period = whole_days(first, last)
    storms = detect_storms(observed.loc[period.start : period.end], target, threshold)
    if not storms:
        raise RingcastError(
            f"{series}: {observed.name} never reaches {target.level_name(threshold)} between "
            f"{first} and {last}, so the study has no storms."
        )
    return storms


def _as_tests(detected: list[Window], severity: pd.Series) -> list[Window]:
    """Make non-overlapping test windows, named by the day of their peak, unlike a catalogue's."""
    tests: dict[str, Window] = {}
    next_starts = [*(storm.start for storm in detected[1:]), datetime.max]
    for storm, next_start in zip(detected, next_starts, strict=True):
        own_end = storm.end - MARGIN
        peak = severity.loc[storm.start + MARGIN : own_end].idxmax()
        name = f"{peak:%Y-%m-%d}"
        if name in tests:
            name = f"{peak:%Y-%m-%d %H:%M}"
        start = max([storm.start, *(earlier.end + SECOND for earlier in tests.values())])
        end = min(storm.end, max(own_end, next_start) - SECOND)
        tests[name] = Window(start, end, name, role="test")
    return list(tests.values())
