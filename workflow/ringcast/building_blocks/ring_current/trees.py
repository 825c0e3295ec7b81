"""Boosted trees for what a linear model misses, kept as plain arrays so that NumPy can run them."""

import json

import numpy as np

DEPTH = 4
NODES = 2 ** (DEPTH + 1) - 1
PARAMETERS = {
    "max_depth": DEPTH,
    "eta": 0.06,
    "subsample": 0.5,
    "colsample_bytree": 0.3,
    "min_child_weight": 10,
    "max_bin": 64,
    "base_score": 0,
}
FIELDS = {
    "left_children": np.int8,
    "right_children": np.int8,
    "split_indices": np.int16,
    "split_conditions": np.float32,
}


def grow(
    x: np.ndarray, residuals: np.ndarray, trees: int, seed: int, threads: int
) -> dict[str, np.ndarray]:
    """Each of XGBoost's node fields, as [lead, tree, node]."""
    import xgboost as xgb

    matrix, forests = xgb.QuantileDMatrix(x, max_bin=PARAMETERS["max_bin"], nthread=threads), []
    for residual in residuals.T:
        matrix.set_info(label=np.nan_to_num(residual), weight=np.isfinite(residual))
        forest = xgb.train(PARAMETERS | {"seed": seed, "nthread": threads}, matrix, trees)
        forests.append(
            json.loads(forest.save_raw("json"))["learner"]["gradient_booster"]["model"]["trees"]
        )
    return {
        name: np.array(
            [
                [np.pad(tree[name], (0, NODES - len(tree[name]))) for tree in forest]
                for forest in forests
            ],
            kind,
        )
        for name, kind in FIELDS.items()
    }


def evaluate(forests: dict[str, np.ndarray], x: np.ndarray) -> np.ndarray:
    """[row, lead]. At a leaf, which has no children, the condition is the tree's value."""
    leads, trees, _ = forests["left_children"].shape
    left, right, feature, condition = (forests[name].ravel() for name in FIELDS)
    roots = np.arange(leads * trees) * NODES
    node = np.broadcast_to(roots, (len(x), len(roots)))
    for _ in range(DEPTH):
        child = np.where(
            np.take_along_axis(x, feature[node], axis=1) < condition[node], left[node], right[node]
        )
        node = np.where(child > 0, roots + child, node)
    return condition[node].reshape(len(x), leads, trees).sum(axis=-1)
