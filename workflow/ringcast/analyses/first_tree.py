"""The first tree of the first lead's forest, with its features named."""

from collections.abc import Iterable
from pathlib import Path

from ringcast.analyses.trained import TrainedFold
from ringcast.tables import write_table


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    model = next(iter(folds)).model
    features = [
        (name, lag * model.task.step_minutes)
        for name, steps in model.lags().items()
        for lag in reversed(range(steps))
    ]
    nodes = model.forests[0][:1].trees_to_dataframe()
    named = [
        features[int(feature[1:])] if feature != "Leaf" else (None, 0)
        for feature in nodes["Feature"]
    ]
    tree = nodes[["ID", "Yes", "No", "Split", "Gain"]].set_axis(
        ["node", "below", "above", "split", "leaf"], axis=1
    )
    tree[["input", "minutes_ago"]] = named
    write_table(folder / "tree.parquet", tree.assign(leaf=tree["leaf"].where(tree["input"].isna())))
