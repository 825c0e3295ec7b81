"""The range of each input over a model's training rows, and where later inputs leave it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.quantities import QUANTITIES
from ringcast.series.physics import MV_PER_M, PROTON_MASS
from ringcast.storage.files import read_json, write_json
from ringcast.targets import RING_CURRENT

FILE = "training_range.json"
WIND = ["bz", "by", "b", "speed", "density", "temperature"]
MEMORY = timedelta(hours=12)  # the solar wind still counts as outside for this long afterwards


@dataclass(frozen=True)
class TrainingRange:
    """The minimum and maximum of each solar wind quantity, and of the index if it is an input."""

    limits: dict[str, tuple[float, float]]

    @classmethod
    def of(cls, tables: Iterable[pd.DataFrame]) -> "TrainingRange":
        """Measure the range of these tables, rounded outwards to two decimals."""
        values = pd.concat(_quantities(table).join(table.filter(RING_CURRENT)) for table in tables)
        values = values.astype(float).dropna(axis=1, how="all")
        lowest = np.floor(100 * values.min()) / 100
        highest = np.ceil(100 * values.max()) / 100
        return cls({name: (lowest[name], highest[name]) for name in values})

    def bounds(self, name: str) -> tuple[float, float]:
        return self.limits.get(name, (-np.inf, np.inf))

    def outside(
        self, wind: pd.DataFrame, newest: pd.DatetimeIndex, **indices: np.ndarray
    ) -> pd.DataFrame:
        """Find each input's most extreme recent value at each `newest` bin; NaN if in range.

        An index counts only with its last known value, which is given for each of those bins.
        """
        strays = self._only_outside(_quantities(wind)).dropna(how="all")
        lately = strays.reindex(strays.index.union(newest.unique())).rolling(MEMORY)
        highest = lately.max()
        lowest = lately.min()
        furthest = highest.where(self._distances(highest) >= self._distances(lowest), lowest)
        return self._only_outside(furthest.loc[newest].assign(**indices))

    def excursion(self, outside: pd.DataFrame) -> np.ndarray:
        """Measure how far each row's furthest input is outside, in widths of that input's range."""
        return self._distances(outside).max(axis=1).to_numpy()

    def in_words(self, outside: pd.DataFrame) -> pd.Series:
        """Describe each row, as in "Bz -100 nT (trained on -59 to 62)"; NA if all is inside."""
        words = pd.Series(pd.NA, range(len(outside)), "string")
        for row in np.flatnonzero(outside.notna().any(axis=1)):
            values = outside.iloc[row].dropna()
            words[row] = "; ".join(self._words(name, value) for name, value in values.items())
        return words

    def _only_outside(self, values: pd.DataFrame) -> pd.DataFrame:
        return values.where(self._distances(values) > 0)

    def _distances(self, values: pd.DataFrame) -> pd.DataFrame:
        lowest, highest = np.array([self.bounds(name) for name in values]).T
        numbers = values.to_numpy(float)
        beyond = np.nan_to_num(np.abs(numbers - numbers.clip(lowest, highest)))
        return pd.DataFrame(beyond / np.maximum(highest - lowest, 1), values.index, values.columns)

    def _words(self, name: str, value: float) -> str:
        described = QUANTITIES[name]
        lowest, highest = map(_number, self.limits[name])
        trained = f"trained on {lowest} to {highest}"
        return f"{described.name} {_number(value)} {described.unit} ({trained})"

    def save(self, folder: Path) -> None:
        write_json(folder / FILE, {"limits": self.limits})

    @classmethod
    def load(cls, folder: Path) -> "TrainingRange | None":
        if not (folder / FILE).exists():
            return None
        limits = read_json(folder / FILE)["limits"]
        return cls({name: (lowest, highest) for name, (lowest, highest) in limits.items()})


def _quantities(wind: pd.DataFrame) -> pd.DataFrame:
    """Select the solar wind, and add Es and pressure, which can be extreme though no factor is."""
    values = wind.reindex(columns=WIND).astype(float)
    return values.assign(
        es=values["speed"] * (-values["bz"]).clip(lower=0) * MV_PER_M,
        pressure=PROTON_MASS * values["density"] * values["speed"] ** 2,
    )


def _number(value: float) -> str:
    return f"{value:z.0f}" if abs(value) >= 10 else f"{value:z.2g}"
