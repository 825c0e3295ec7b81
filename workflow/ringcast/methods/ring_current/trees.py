"""A linear model, and boosted trees for what it misses, as plain arrays that NumPy can run."""

import json
import logging
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ringcast.errors import RingcastError
from ringcast.methods.ring_current.network import pieces
from ringcast.models.base import Model

PENALTY = 3e-3  # on the linear model's squared weights, beside the mean squared error

log = logging.getLogger(__name__)
DEPTH = 4
NODES = 2 ** (DEPTH + 1) - 1  # of a full tree
PARAMETERS = {
    "max_depth": DEPTH,
    "eta": 0.06,
    "subsample": 0.5,
    "colsample_bytree": 0.3,
    "min_child_weight": 10,
    "max_bin": 64,
    "base_score": 0,
}

Tree = dict[str, Any]  # as in XGBoost's JSON


class Trees(NamedTuple):
    """XGBoost's node fields, each as [lead, tree, node]. They are keys of the stored file."""

    left_children: np.ndarray  # −1 at a leaf
    right_children: np.ndarray
    split_indices: np.ndarray  # which feature
    split_conditions: np.ndarray  # go left below this; at a leaf, the tree's value


class RidgeAndTrees(NamedTuple):
    """A ridge regression and trees. `linear` is [feature, lead], then a row of intercepts."""

    linear: np.ndarray
    trees: Trees

    def change(self, features: np.ndarray) -> np.ndarray:
        """Forecast the scaled change, as [row, lead]."""
        return linear_change(self.linear, features) + sum_of_trees(self.trees, features)

    def arrays(self, prefix: str = "") -> dict[str, np.ndarray]:
        """List the arrays by their keys in the stored file."""
        arrays = self.trees._asdict() | {"linear": self.linear}
        return {prefix + name: values for name, values in arrays.items()}

    @classmethod
    def from_arrays(cls, arrays: dict[str, np.ndarray], prefix: str = "") -> "RidgeAndTrees":
        trees = Trees(*(arrays[prefix + name] for name in Trees._fields))
        return cls(arrays[f"{prefix}linear"], trees)


def fit_ridge_and_trees(
    model: Model,
    features: np.ndarray,
    changes: np.ndarray,
    tree_rows: np.ndarray | slice = slice(None),
    rows_for_bins: np.ndarray | None = None,
) -> RidgeAndTrees:
    """Fit the linear model, and then trees to its residuals on `tree_rows`."""
    linear = fit_ridge(features, changes)
    features = features[tree_rows]
    residuals = changes[tree_rows] - linear_change(linear, features)
    count = model.settings.trees
    trees = grow_trees(features, residuals, count, model.task.seed, model.threads, rows_for_bins)
    return RidgeAndTrees(linear, trees)


def fit_ridge(features: np.ndarray, changes: np.ndarray) -> np.ndarray:
    """Ridge regression, on the rows whose change is known at every lead time.

    It solves (XᵀX / n + PENALTY) w = Xᵀy / n. The products are summed piece by piece, since X as a
    whole, in float64, would take more memory than all else in a job.
    """
    known = np.flatnonzero(np.isfinite(changes).all(axis=1))
    if not len(known):
        raise RingcastError("No training row has its target observed at every lead time.")
    weight_count = features.shape[1] + 1
    left_side = PENALTY * np.eye(weight_count)
    right_side = np.zeros((weight_count, changes.shape[1]))
    for rows in pieces(known):
        # As a column of ones, the intercept is penalised too. They also make the design float64.
        design = np.column_stack([features[rows], np.ones(len(rows))])
        left_side += design.T @ design / len(known)
        right_side += design.T @ changes[rows] / len(known)
    return np.linalg.solve(left_side, right_side).astype(np.float32)


def linear_change(weights: np.ndarray, features: np.ndarray) -> np.ndarray:
    """The linear model's forecast, as [row, lead]."""
    slopes = weights[:-1]
    intercepts = weights[-1]
    return features @ slopes + intercepts


def grow_trees(
    features: np.ndarray,
    residuals: np.ndarray,
    count: int,
    seed: int,
    threads: int,
    rows_for_bins: np.ndarray | None = None,
) -> Trees:
    """Grow `count` trees for each lead time. A residual that is NaN has no weight.

    Placing the edges of each feature's bins is slow, so a few `rows_for_bins` may stand for all.
    """
    import xgboost as xgb  # a forecast does without it

    binned = partial(xgb.QuantileDMatrix, max_bin=PARAMETERS["max_bin"], nthread=threads)
    bins = None if rows_for_bins is None else binned(rows_for_bins)
    matrix = binned(features, ref=bins)
    forests = []
    for number, residual in enumerate(residuals.T, start=1):
        log.info("trees for lead time %d of %d", number, residuals.shape[1])
        matrix.set_info(label=np.nan_to_num(residual), weight=np.isfinite(residual))
        booster = xgb.train(PARAMETERS | {"seed": seed, "nthread": threads}, matrix, count)
        described = json.loads(booster.save_raw("json"))
        forests.append(described["learner"]["gradient_booster"]["model"]["trees"])
    return Trees(
        left_children=_node_field(forests, "left_children", np.int8),
        right_children=_node_field(forests, "right_children", np.int8),
        split_indices=_node_field(forests, "split_indices", np.int16),
        split_conditions=_node_field(forests, "split_conditions", np.float32),
    )


def _node_field(forests: list[list[Tree]], name: str, dtype: type) -> np.ndarray:
    """Gather a field as [lead, tree, node], with zeros after the last node of a smaller tree."""
    field: np.ndarray = np.zeros((len(forests), len(forests[0]), NODES), dtype)
    for lead, forest in enumerate(forests):
        for number, tree in enumerate(forest):
            field[lead, number, : len(tree[name])] = tree[name]
    return field


def sum_of_trees(trees: Trees, features: np.ndarray) -> np.ndarray:
    """The trees' forecast, as [row, lead]."""
    return np.concatenate([_leaf_values(trees, piece).sum(axis=-1) for piece in pieces(features)])


def _leaf_values(trees: Trees, features: np.ndarray) -> np.ndarray:
    """Find the leaves' values as [row, lead, tree], walking all trees a level at a time."""
    leads, count, _ = trees.left_children.shape
    flat = Trees(*(field.ravel() for field in trees))
    roots = np.arange(leads * count) * NODES
    node = np.broadcast_to(roots, (len(features), len(roots)))
    for _ in range(DEPTH):
        values = np.take_along_axis(features, flat.split_indices[node], axis=1)
        goes_left = values < flat.split_conditions[node]
        child = np.where(goes_left, flat.left_children[node], flat.right_children[node])
        node = np.where(child > 0, roots + child, node)  # a row that has reached a leaf stays
    return flat.split_conditions[node].reshape(len(features), leads, count)
