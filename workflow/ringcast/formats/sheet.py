"""What every reader of measurements returns: labelled columns that are not yet interpreted."""

from dataclasses import dataclass, field, replace
from datetime import timedelta
from typing import Any, Self

import numpy as np
import pandas as pd
import pyarrow as pa

from ringcast.errors import RingcastError


@dataclass(eq=False)
class Column:
    label: str
    cells: pd.Series  # text, numbers or times, by line number
    unit: str = ""  # from a row of units, or an attribute
    description: str = ""

    def release(self) -> None:
        """Drop the cells, and return their memory."""
        self.cells = pd.Series([], dtype=float)
        pa.default_memory_pool().release_unused()


@dataclass
class Sheet:
    source: str  # the file or object, as errors name it
    format: str
    columns: list[Column]
    comments: list[str] = field(default_factory=list)  # titles and comments
    time: Column | None = None  # if the format says which column is the time
    frame: str | None = None  # if the format gives the IMF's frame
    wind_at: str | None = None  # if the file records where its solar wind was measured
    usually_at: str | None = None  # where the solar wind of such files usually is
    delay: timedelta = timedelta()  # that the format says to add to the times
    notes: list[str] = field(default_factory=list)  # for the user
    row_word: str = "line"

    def error(self, cause: str, line: Any = None) -> RingcastError:
        where = self.source if line is None else f"{self.source}, {self.row_word} {line}"
        return RingcastError(f"{where}: {cause}{'' if cause.endswith('?') else '.'}")

    def without_rows(self, unwanted: np.ndarray) -> Self:
        if not unwanted.any():
            return self

        def shortened(column: Column) -> Column:
            return replace(column, cells=column.cells[~unwanted])

        time = shortened(self.time) if self.time else None
        return replace(self, columns=list(map(shortened, self.columns)), time=time)


def numbered(values: Any) -> pd.Series:
    """Index cells that do not come from text by their row number, counted from 1."""
    cells = pd.Series(values)
    return cells.set_axis(pd.RangeIndex(1, len(cells) + 1))


def sample(cells: pd.Series, most: int = 2000) -> pd.Series:
    """Take evenly spaced cells from a column, enough to tell what it holds."""
    return cells.iloc[:: len(cells) // most + 1]
