"""Split a study into folds."""

from datetime import date
from pathlib import Path
from typing import Any

from ringcast.folds.splits import split, write_folds
from ringcast.storms.finding import storm_windows
from ringcast.tables import read_table
from ringcast.windows import whole_days


def run(
    settings: dict[str, Any], hourly_days: list[str] | None, storms: list[Path], output: Path
) -> None:
    windows = storm_windows(read_table(storms[0])) if storms else []
    folds = split(windows, **settings)
    if hourly_days:  # the test windows are purged from these as from any others
        for fold in folds.values():
            fold.train.append(whole_days(*map(date.fromisoformat, hourly_days)))
    write_folds(output, folds)
