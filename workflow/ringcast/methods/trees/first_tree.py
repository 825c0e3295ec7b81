"""The first tree of the first lead time's forest, with its features named."""

from collections.abc import Iterable
from pathlib import Path

from ringcast.analyses.trained import TrainedFold
from ringcast.storage.tables import write_table

# XGBoost's name for each column, and ringcast's. A leaf's value is in "Gain".
COLUMNS = {"ID": "node", "Yes": "below", "No": "above", "Split": "split", "Gain": "leaf"}


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    """Write tree.parquet, with a row for each node of the first fold's tree."""
    model = next(iter(folds)).model
    meanings = _meanings(model.lags(), model.task.step_minutes)
    nodes = model.forests[0][:1].trees_to_dataframe()
    tree = nodes[list(COLUMNS)].rename(columns=COLUMNS)
    tree[["input", "minutes_ago"]] = [meanings[feature] for feature in nodes["Feature"]]
    is_leaf = tree["input"].isna()
    tree["leaf"] = tree["leaf"].where(is_leaf)
    write_table(folder / "tree.parquet", tree)


def _meanings(lags: dict[str, int], step_minutes: int) -> dict[str, tuple[str | None, int]]:
    """The input and its age in minutes, for each name that XGBoost gives a node's feature."""
    features: list[tuple[str | None, int]] = []
    for name, steps in lags.items():
        features += [(name, lag * step_minutes) for lag in reversed(range(steps))]
    numbered = {f"f{number}": feature for number, feature in enumerate(features)}
    return numbered | {"Leaf": (None, 0)}
