"""The distribution of the errors follows the calibration covariates."""

import numpy as np
import pytest

from ringcast.methods.ring_current.calibration import Covariates
from ringcast.methods.ring_current.uncertainty import IntervalInflation, fit_uncertainty

ROWS = 20_000
LEADS = 3


def held_out(seed):
    """σ says nothing. Where the condition is 1, the errors are wide and skewed downwards."""
    random = np.random.default_rng(seed)
    is_driven = random.random(ROWS) < 0.15
    skewed = 20 - 20 * random.standard_exponential((ROWS, LEADS))
    observed = np.where(is_driven[:, None], skewed, random.normal(0, 5, (ROWS, LEADS)))
    conditions = np.column_stack([is_driven, random.normal(size=ROWS)]).astype("float32")
    covariates = Covariates(
        np.full((ROWS, LEADS), 8.0), np.zeros(ROWS), np.zeros(ROWS, int), conditions
    )
    lowest = np.minimum.accumulate(observed, axis=1)
    return observed, lowest, covariates, is_driven


def test_intervals_and_probabilities_hold_in_each_state_of_new_rows():
    uncertainty = fit_uncertainty(*held_out(0)[:3], np.array([0]), [1], steps=400, seed=0)
    index, lowest, covariates, is_driven = held_out(1)
    inflation = IntervalInflation(np.zeros(ROWS), np.zeros((ROWS, LEADS)))
    columns = uncertainty.columns(
        np.zeros((ROWS, LEADS)), covariates, inflation, {"probability": -8}
    )

    for state in (is_driven, ~is_driven):
        for observed, name in ((index, "q"), (lowest, "lowest_q")):
            assert (observed < columns[f"{name}05"])[state].mean() == pytest.approx(0.05, abs=0.02)
            assert (observed > columns[f"{name}95"])[state].mean() == pytest.approx(0.05, abs=0.02)
        stated = columns["probability_by_then"][state, -1].mean()
        assert stated == pytest.approx((lowest[state, -1] <= -8).mean(), abs=0.04)
