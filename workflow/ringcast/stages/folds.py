"""Split a study into folds."""

from pathlib import Path
from typing import Any

from ringcast.folds.splits import split, write_folds
from ringcast.storms.coverage import storm_windows
from ringcast.tables import read_table


def run(settings: dict[str, Any], storms: list[Path], output: Path) -> None:
    windows = storm_windows(read_table(storms[0])) if storms else []
    write_folds(output, split(windows, **settings))
