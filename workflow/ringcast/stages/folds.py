"""Split a study into folds."""

from datetime import date
from pathlib import Path
from typing import Any

from ringcast.folds.borrowed import Reach, borrowed_folds, windows_to_test
from ringcast.folds.splits import read_folds, split, write_folds
from ringcast.series.windows import whole_days
from ringcast.storage.tables import read_table
from ringcast.storms.finding import storm_windows


def run(
    settings: dict[str, Any],
    hourly_days: list[str] | None,
    reach: list[Any] | None,
    storms: list[Path],
    trained: list[Path],
    output: Path,
) -> None:
    windows = storm_windows(read_table(storms[0])) if storms else []
    if reach:  # the study tests the models of another, whose folds are in `trained`
        (other,) = trained
        tests = windows_to_test(windows, settings)
        folds = borrowed_folds(tests, read_folds(other), Reach(*reach), other.parent.name)
    else:
        folds = split(windows, **settings)
    if hourly_days and not reach:  # the test windows are purged from these as from any others
        for fold in folds.values():
            fold.train.append(whole_days(*map(date.fromisoformat, hourly_days)))
    write_folds(output, folds)
