"""The mixture, and the learners' place in it."""

import numpy as np
import pandas as pd
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from fitting import fitted
from ringcast.methods.bagging.family import converged, mixture_quantile


def test_mixture_quantiles():
    means = np.array([[-3.0], [8.0]])
    sigmas = np.array([[1.0], [4.0]])
    for level in (0.05, 0.5, 0.95):
        quantile = mixture_quantile(means, sigmas, level)
        assert norm.cdf(quantile, means, sigmas).mean() == pytest.approx(level, abs=1e-4)


@given(
    normals=st.lists(st.tuples(st.floats(-2000, 200), st.floats(0, 300)), min_size=1, max_size=40),
    level=st.sampled_from([0.005, 0.05, 0.5, 0.95]),
)
def test_the_quantile_of_any_mixture_is_found_within_a_thousandth_of_a_nanotesla(normals, level):
    means, sigmas = np.array(normals).T[:, :, None]
    quantile = mixture_quantile(means, sigmas, level)
    below, above = (norm.cdf(quantile + by, means, sigmas + 1e-9).mean() for by in (-1e-3, 1e-3))
    assert below - 1e-5 <= level <= above + 1e-5


def test_learners_that_fail_are_left_out():
    rmse = torch.tensor([[3.0], [3.3], [9.0], [torch.nan]])
    assert converged(rmse).tolist() == [True, True, False, False]


def test_a_bagged_learner_weighs_each_lead_time_by_the_inverse_of_its_change():
    series = pd.DataFrame({"bz": 0.0}, pd.date_range("2001", periods=9000, freq="h"))
    series["dst"] = 5.0 * np.arange(len(series))
    settings = {"inputs": ["bz"], "window_hours": 2, "learners": 1, "steps": 6}
    model, _ = fitted("ann", settings, series, 60, 180)
    assert model.network.learners[0].lead_weights.tolist() == pytest.approx([2, 2 / 3])
