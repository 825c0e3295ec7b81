"""What an analysis is given. Each defines `analyse(folds: Iterable[TrainedFold], folder: Path)`."""

from typing import Any, NamedTuple

import pandas as pd

from ringcast.folds.splits import Fold


class TrainedFold(NamedTuple):
    name: str
    windows: Fold
    model: Any  # an analysis may need more of its method than `Model` promises
    series: pd.DataFrame
