"""Known answers for the papers' equations."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
import torch
import xarray as xr
from scipy.stats import norm
from scores.probability import crps_cdf

from ringcast.analyses.quiet_wind import spiral_field
from ringcast.building_blocks.logistic import best_threshold
from ringcast.building_blocks.mixture import mixture_quantile
from ringcast.building_blocks.neural.accrue import accrue, crps
from ringcast.building_blocks.neural.bagged import converged
from ringcast.building_blocks.neural.blended import blend
from ringcast.building_blocks.neural.loop import train
from ringcast.building_blocks.neural.optimisers import Adam
from ringcast.building_blocks.ranks import cccdf
from ringcast.errors import RingcastError
from ringcast.explanations.contributions import write_contributions
from ringcast.explanations.shapley import explain
from ringcast.folds.splits import Fold
from ringcast.model_runs.store import create_model
from ringcast.model_runs.training import data_for
from ringcast.models.base import Task
from ringcast.models.boosted import select
from ringcast.models.cnn import class_balanced_loss
from ringcast.models.cnn_ensemble import R1, R2, least_squares_weights
from ringcast.series.ak1 import ak1_index
from ringcast.series.physics import derive
from ringcast.windows import whole_days

PROTON_MASS = 1.6726e-6  # in nPa / (cm⁻³ km²/s²)
FOLD = Fold(
    [whole_days(date(2001, 1, 10), date(2001, 7, 1))],
    [],
    [whole_days(date(2001, 8, 1), date(2001, 12, 1))],
)


def task(*leads, **changes):
    hourly = Task(
        "dst", 60, list(leads), at_l1=False, gap_filling="hold", gap_limit_minutes=360, seed=0
    )
    return replace(hourly, **changes)


def fitted(method, settings, series, *leads):
    model = create_model(method, settings, task(*leads))
    model.fit(data_for(model, series, FOLD))
    return model


def steady(step="h", **values):
    """A constant wind with VBs = 5 mV/m and P = 4 nPa."""
    wind = {
        "by": 0.0,
        "bz": -10.0,
        "speed": 500.0,
        "vx": -500.0,
        "density": 4 / (PROTON_MASS * 500**2),
        "dst": -50.0,
    } | values
    return derive(pd.DataFrame(wind, pd.date_range("2001-01-01", periods=200, freq=step)))


def test_one_step_of_burton():
    series = steady()
    ring = -50 - 7.26 * np.sqrt(4) + 11
    injection = -4.4 * (5 - 0.49)
    decay_hours = 2.4 * np.exp(9.74 / (4.69 + 5))
    forecast = create_model("burton", {}, task(60)).point(series, series.index[-1:])
    assert forecast.item() == pytest.approx(-50 + injection - ring / decay_hours, abs=1e-3)


def test_burton_waits_for_wind_from_l1():
    series = steady("5min", bz=[0.0] * 199 + [-30.0])
    model = create_model("burton", {}, task(45, 120, step_minutes=5, at_l1=True))
    before_the_turn, after_the_turn = model.point(series, series.index[-2:])
    soon, later = after_the_turn - before_the_turn
    assert soon == 0
    assert later < -50


def test_the_linear_elman_network_recovers_ak1(hourly, prepare):
    series = prepare(hourly)
    series["dst"] = ak1_index(series, series.index, timedelta(hours=1))
    constants = fitted("linear_elman", {}, series, 0).constants()
    expected = {"coupling": -2.47, "decay_hours": 17, "offset": 0}
    assert constants == pytest.approx(expected, rel=0.01, abs=0.01)


def recurrent_step(cell):
    """One random step of a small network: W x(t), U h(t − 1), h(t − 1) and h(t)."""
    torch.manual_seed(0)
    layer = create_model("recurrent", {"cell": cell, "units": 3}, task(0)).build().cell
    x = torch.randn(1, 1, layer.input_size)
    before = torch.randn(1, 1, 3)
    wx = layer.weight_ih_l0 @ x.ravel() + layer.bias_ih_l0
    uh = layer.weight_hh_l0 @ before.ravel() + layer.bias_hh_l0
    _, after = layer(x, before)
    return wx, uh, before.ravel(), after.ravel()


def test_the_elman_cell_is_eq_6():
    wx, uh, _, after = recurrent_step("elman")
    torch.testing.assert_close(after, (wx + uh).tanh())


def test_the_gru_cell_is_eqs_9_to_12_with_the_reset_after_the_product():
    wx, uh, before, after = recurrent_step("gru")
    wx_r, wx_z, wx_candidate = wx.chunk(3)
    uh_r, uh_z, uh_candidate = uh.chunk(3)
    r = (wx_r + uh_r).sigmoid()
    z = (wx_z + uh_z).sigmoid()
    candidate = (wx_candidate + r * uh_candidate).tanh()
    torch.testing.assert_close(after, z * before + (1 - z) * candidate)


def test_dart_changes_the_forest(hourly, prepare):
    series = prepare(hourly)
    times = hourly["2001-08":"2001-09"].index
    settings = {"inputs": ["bz"], "trees": 40}
    plain = fitted("gbm", settings, series, 60).point(series, times)
    dart = fitted("gbm", settings | {"dart": True}, series, 60).point(series, times)
    assert abs(plain - dart).max() > 1
    assert np.corrcoef(plain.ravel(), dart.ravel())[0, 1] > 0.98


def test_few_bins_still_resolve_the_rarest_rows(hourly, prepare):
    series = prepare(hourly).assign(bz=0.0, empty=np.nan)
    series["bz"] = np.random.default_rng(0).uniform(-1, 1, len(series))
    storm = series["2001-03":"2001-04"].index[:20]  # even quantiles would have one bin for these
    series.loc[storm, "bz"] = np.repeat([-20.0, -40.0], 10)
    settings = {"inputs": ["bz", "empty"], "wind_hours": 1, "index_hours": 0, "bins": 64}
    model = fitted("gbm", settings, series.assign(dst=10 * series["bz"]), 0)
    assert model.point(series, storm[-1:]).item() == pytest.approx(-400, abs=1)


def test_a_stride_trains_on_every_third_row(hourly, prepare):
    def rows_at_the_root(stride):
        settings = {"inputs": ["bz"], "trees": 1, "row_stride": stride}
        model = fitted("gbm", settings, prepare(hourly), 60)
        return model.forests[0].trees_to_dataframe()["Cover"][0]

    assert rows_at_the_root(3) == pytest.approx(rows_at_the_root(1) / 3, abs=1)


def test_contributions_that_do_not_add_up_are_refused(tmp_path):
    rows = pd.DataFrame({"time": [pd.Timestamp("2001")], "storm": "1"})
    parts = np.ones((1, 1, 2))
    base = np.zeros((1, 1))
    forecast = np.full((1, 1), 3.0)
    with pytest.raises(RingcastError, match="miss the forecast by up to 1 nT"):
        write_contributions(tmp_path, rows, [60], ["a", "b"], parts, base, forecast)


def test_shapley_values_add_up_and_spare_unused_inputs():
    series = steady(b=10.0, bx=0.0, temperature=3e5)
    model = create_model("burton", {}, task(60, 180))
    inputs, parts, base = explain(model, series, series.index[-1:])
    assert base + parts.sum(axis=-1) == pytest.approx(model.point(series, series.index[-1:]))
    assert (parts[..., inputs.index("temperature")] == 0).all()
    assert (parts[..., inputs.index("bz")] < -10).all()


def test_crps_against_the_scores_library():
    grid = np.linspace(-40, 40, 8001)
    cdf = xr.DataArray(norm.cdf(grid, 0, 2.5), {"threshold": grid})
    for error in (0.0, -1.5, 7.0):
        ours = crps(torch.tensor([error]), torch.tensor([2.5])).item()
        theirs = crps_cdf(cdf, xr.DataArray(error))["total"].item()
        assert ours == pytest.approx(theirs, rel=1e-4)


def test_accrue_recovers_a_varying_sigma():
    torch.manual_seed(0)
    x = torch.rand(4000, 1)
    sigma = (2 * x[:, 0] - 1).exp()
    errors = sigma * torch.randn(4000)
    network = torch.nn.Linear(1, 1)
    losses = (accrue(errors, network(x)[:, 0].exp()) for _ in range(300))
    train(network, losses, None, Adam(network.parameters(), 0.1), 300)
    assert (network(x)[:, 0].exp() / sigma - 1).abs().max() < 0.08


def test_training_stops_early_and_keeps_the_best_weights():
    network = torch.nn.Linear(1, 1)
    scores = iter([4.0, 3.0, 1.0, 2.0, 2.0, 0.0])  # the first is the untrained network's
    biases = []

    def validate():
        biases.append(network.bias.item())
        return torch.tensor(next(scores))

    losses = (network.bias.sum() for _ in range(10))
    best = train(network, losses, validate, Adam([network.bias], 0.1), 10, patience=2)
    assert best == 1
    assert len(biases) == 5
    assert network.bias.item() == biases[2]


def test_boosting_blends_by_inverse_variance_and_takes_the_worst_half():
    changes = torch.tensor([0.0, 10.0])
    sigmas = torch.tensor([1.0, 2.0])
    assert blend(list(changes), list(sigmas.log())).item() == pytest.approx(2)
    pool, worst = select(-torch.arange(10.0), torch.arange(10))
    assert set(pool.tolist()) == set(range(9))
    assert set(worst.tolist()) == set(range(5))


def test_mixture_quantiles():
    means = np.array([[-3.0], [8.0]])
    sigmas = np.array([[1.0], [4.0]])
    for level in (0.05, 0.5, 0.95):
        quantile = mixture_quantile(means, sigmas, level)
        assert norm.cdf(quantile, means, sigmas).mean() == pytest.approx(level, abs=1e-4)


def test_learners_that_fail_are_left_out():
    rmse = torch.tensor([[3.0], [3.3], [9.0], [torch.nan]])
    assert converged(rmse).tolist() == [True, True, False, False]


def test_cccdf_is_a_half_at_the_threshold():
    ranks = cccdf(np.array([-300, -150, -100, -50, 0.0]), np.linspace(-200, 0, 2001), -100)
    assert ranks == pytest.approx([1, 0.75, 0.5, 0.25, 0], abs=2e-3)


def test_the_loss_weighs_classes_equally():
    target = torch.tensor([[0.6]] + [[0.4]] * 20)
    storm = target > 0.5
    off_in_the_storm = class_balanced_loss(target.where(~storm, target + 0.1), target).item()
    off_in_the_quiet = class_balanced_loss(target.where(storm, target + 0.1), target).item()
    expected = 0.1**2 * np.cos(0.9 * np.pi * 0.1)
    assert off_in_the_storm == pytest.approx(expected, rel=1e-4)
    assert off_in_the_quiet == pytest.approx(expected, rel=2e-3)


def test_eq_17_is_the_minimum_of_eq_11():
    random = np.random.default_rng(0)
    p = random.random((200, 4))
    target = random.random(200) ** 3
    storm = target >= 0.5
    q = np.where(storm, 1 / storm.mean(), 1 / (~storm).mean())

    def cost(weights):
        return q @ (target - p @ weights) ** 2 + R1 * weights.sum() + R2 * weights @ weights

    best = least_squares_weights(p, target)
    nearby = best + random.normal(0, 1e-5, (20, 4))
    assert cost(best) <= min(map(cost, nearby))


def test_the_threshold_has_the_best_tss():
    score = np.array([0.1, 0.2, 0.3, 0.5, 0.9])
    event = np.array([False, False, False, True, True])
    assert best_threshold(score, event) == pytest.approx(0.4)


def test_an_outward_spiral_points_south_in_october():
    """The Russell-McPherron effect."""
    bx, by, bz = spiral_field(pd.to_datetime(["2005-04-05 22:40", "2005-10-05 10:40"]))
    assert bx == pytest.approx([-0.707] * 2, abs=0.01)
    assert (by > 0.5).all()
    assert bz == pytest.approx([0.42, -0.42], abs=0.05)
