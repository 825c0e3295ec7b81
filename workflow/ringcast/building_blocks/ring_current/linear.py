"""The linear model of `ringcast`. Its weights are [feature, lead], then a row of intercepts."""

import numpy as np

from ringcast.errors import RingcastError

PENALTY = 3e-3  # on the squared weights, beside the mean squared error


def fit_ridge(features: np.ndarray, changes: np.ndarray) -> np.ndarray:
    """Ridge regression, on the rows whose change is known at every lead."""
    from sklearn.linear_model import Ridge  # a forecast does without it

    known = np.isfinite(changes).all(axis=1)
    if not known.any():
        raise RingcastError("No training row has its target observed at every lead.")
    # As a column of ones, the intercept is penalised too. They also make the design float64.
    design = np.column_stack([features[known], np.ones(known.sum())])
    ridge = Ridge(alpha=PENALTY * len(design), fit_intercept=False, solver="cholesky", copy_X=False)
    ridge.fit(design, changes[known])
    by_lead = np.atleast_2d(ridge.coef_)
    return np.ascontiguousarray(by_lead.T, np.float32)


def linear_change(weights: np.ndarray, features: np.ndarray) -> np.ndarray:
    """[row, lead]"""
    slopes = weights[:-1]
    intercepts = weights[-1]
    return features @ slopes + intercepts
