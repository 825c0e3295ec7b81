"""The linear model of `ringcast`. Its weights are [feature, lead], then a row of intercepts."""

import numpy as np

from ringcast.building_blocks.ring_current.pieces import pieces
from ringcast.errors import RingcastError

PENALTY = 3e-3  # on the squared weights, beside the mean squared error


def fit_ridge(features: np.ndarray, changes: np.ndarray) -> np.ndarray:
    """Ridge regression, on the rows whose change is known at every lead.

    It solves (XᵀX / n + PENALTY) w = Xᵀy / n. The products are summed piece by piece, since X as a
    whole, in float64, would take more memory than all else in a job.
    """
    known = np.flatnonzero(np.isfinite(changes).all(axis=1))
    if not len(known):
        raise RingcastError("No training row has its target observed at every lead.")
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
    """[row, lead]"""
    slopes = weights[:-1]
    intercepts = weights[-1]
    return features @ slopes + intercepts
