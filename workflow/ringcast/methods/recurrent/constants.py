"""The ring current's constants, read from the weights of the linear Elman network."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from ringcast.analyses.trained import TrainedFold
from ringcast.storage.tables import write_table


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    """Write constants.parquet, with a row for each fold."""
    constants = [{"fold": fold.name, **fold.model.constants()} for fold in folds]
    write_table(folder / "constants.parquet", pd.DataFrame(constants))
