"""Known answers for the papers' equations."""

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
from ringcast.building_blocks.neural.loop import train
from ringcast.building_blocks.neural.optimisers import Adam
from ringcast.errors import RingcastError
from ringcast.explanations.contributions import write_contributions
from ringcast.explanations.shapley import explain
from ringcast.folds.splits import Fold
from ringcast.model_runs.store import create_model
from ringcast.model_runs.training import data_for
from ringcast.models.base import Task
from ringcast.models.boosted import blend, select
from ringcast.models.cnn import cccdf, class_balanced_loss
from ringcast.models.cnn_ensemble import R1, R2, least_squares_weights
from ringcast.series.ak1 import ak1_index
from ringcast.series.physics import derive
from ringcast.windows import whole_days

FOLD = Fold(
    [whole_days(date(2001, 1, 10), date(2001, 7, 1))],
    [],
    [whole_days(date(2001, 8, 1), date(2001, 12, 1))],
)


def task(*leads, **changes):
    return Task(
        **{
            "target": "dst",
            "step_minutes": 60,
            "leads_minutes": list(leads),
            "at_l1": False,
            "gap_filling": "hold",
            "gap_limit_minutes": 360,
            "seed": 0,
        }
        | changes
    )


def fitted(method, settings, series, *leads):
    model = create_model(method, settings, task(*leads))
    model.fit(data_for(model, series, FOLD))
    return model


def steady(step="h", **values):
    wind = {
        "by": 0.0,
        "bz": -10.0,
        "speed": 500.0,
        "vx": -500.0,
        "density": 4 / (1.6726e-6 * 500**2),
        "dst": -50.0,
    } | values
    return derive(pd.DataFrame(wind, pd.date_range("2001-01-01", periods=200, freq=step)))


def test_one_step_of_burton():
    series = steady()  # VBs = 5 mV/m and P = 4 nPa
    ring = -50 - 7.26 * 2 + 11
    expected = -50 - 4.4 * (5 - 0.49) - ring / (2.4 * np.exp(9.74 / 9.69))
    assert create_model("burton", {}, task(60)).point(
        series, series.index[-1:]
    ).item() == pytest.approx(expected, abs=1e-3)


def test_burton_waits_for_wind_from_l1():
    series, model = (
        steady("5min", bz=[0.0] * 199 + [-30.0]),
        create_model("burton", {}, task(45, 120, step_minutes=5, at_l1=True)),
    )
    soon, later = (
        model.point(series, series.index[-1:]) - model.point(series, series.index[-2:-1])
    )[0]
    assert soon == 0 and later < -50


def test_the_linear_elman_network_recovers_ak1(hourly, prepare):
    series = prepare(hourly)
    model = fitted(
        "linear_elman",
        {},
        series.assign(dst=ak1_index(series, series.index, timedelta(hours=1))),
        0,
    )
    assert model.constants() == pytest.approx(
        {"coupling": -2.47, "decay_hours": 17, "offset": 0}, rel=0.01, abs=0.01
    )


def test_dart_changes_the_forest(hourly, prepare):
    series, times = prepare(hourly), hourly["2001-08":"2001-09"].index
    plain, dart = (
        fitted("gbm", {"inputs": ["bz"], "trees": 40, "dart": dart}, series, 60).point(
            series, times
        )
        for dart in (False, True)
    )
    assert abs(plain - dart).max() > 1 and np.corrcoef(plain.ravel(), dart.ravel())[0, 1] > 0.98


def test_few_bins_still_resolve_the_rarest_rows(hourly, prepare):
    series = prepare(hourly).assign(bz=0.0, empty=np.nan)
    series["bz"] = np.random.default_rng(0).uniform(-1, 1, len(series))
    storm = series["2001-03":"2001-04"].index[:20]  # even quantiles would have one bin for these
    series.loc[storm, "bz"] = np.repeat([-20.0, -40.0], 10)
    settings = {"inputs": ["bz", "empty"], "wind_hours": 1, "index_hours": 0, "bins": 64}
    model = fitted("gbm", settings, series.assign(dst=10 * series["bz"]), 0)
    assert model.point(series, storm[-1:]).item() == pytest.approx(-400, abs=1)


def test_a_stride_trains_on_every_third_row(hourly, prepare):
    settings = {"inputs": ["bz"], "trees": 1}
    rows = [
        fitted("gbm", settings | {"row_stride": stride}, prepare(hourly), 60)
        .forests[0]
        .trees_to_dataframe()["Cover"][0]
        for stride in (1, 3)
    ]
    assert rows[1] == pytest.approx(rows[0] / 3, abs=1)


def test_contributions_that_do_not_add_up_are_refused(tmp_path):
    rows = pd.DataFrame({"time": [pd.Timestamp("2001")], "storm": "1"})
    with pytest.raises(RingcastError, match="miss the forecast by up to 1 nT"):
        write_contributions(
            tmp_path,
            rows,
            [60],
            ["a", "b"],
            np.ones((1, 1, 2)),
            np.zeros((1, 1)),
            np.full((1, 1), 3.0),
        )


def test_shapley_values_add_up_and_spare_unused_inputs():
    series, model = (
        steady(b=10.0, bx=0.0, temperature=3e5),
        create_model("burton", {}, task(60, 180)),
    )
    inputs, parts, base = explain(model, series, series.index[-1:])
    assert base + parts.sum(axis=-1) == pytest.approx(model.point(series, series.index[-1:]))
    assert (parts[..., inputs.index("temperature")] == 0).all() and (
        parts[..., inputs.index("bz")] < -10
    ).all()


def test_crps_against_the_scores_library():
    grid = np.linspace(-40, 40, 8001)
    cdf = xr.DataArray(norm.cdf(grid, 0, 2.5), {"threshold": grid})
    for error in (0.0, -1.5, 7.0):
        assert crps(torch.tensor([error]), torch.tensor([2.5])).item() == pytest.approx(
            crps_cdf(cdf, xr.DataArray(error))["total"].item(), rel=1e-4
        )


def test_accrue_recovers_a_varying_sigma():
    torch.manual_seed(0)
    x = torch.rand(4000, 1)
    sigma = (2 * x[:, 0] - 1).exp()
    errors, network = sigma * torch.randn(4000), torch.nn.Linear(1, 1)
    losses = (accrue(errors, network(x)[:, 0].exp()) for _ in range(300))
    train(network, losses, None, Adam(network.parameters(), 0.1), 300)
    assert (network(x)[:, 0].exp() / sigma - 1).abs().max() < 0.08


def test_training_stops_early_and_keeps_the_best_weights():
    network, seen = torch.nn.Linear(1, 1), []
    scores = iter([4.0, 3.0, 1.0, 2.0, 2.0, 0.0])  # the first is the untrained network's

    def validate():
        seen.append(network.bias.item())
        return torch.tensor(next(scores))

    best = train(
        network,
        iter(lambda: network.bias.sum(), None),
        validate,
        Adam([network.bias], 0.1),
        10,
        patience=2,
    )
    assert (best, len(seen), network.bias.item()) == (1, 5, seen[2])


def test_boosting_blends_by_inverse_variance_and_takes_the_worst_half():
    assert blend(
        [torch.tensor(0.0), torch.tensor(10.0)], [torch.tensor(1.0).log(), torch.tensor(2.0).log()]
    ).item() == pytest.approx(2)
    pool, worst = select(-torch.arange(10.0), torch.arange(10))
    assert set(pool.tolist()) == set(range(9)) and set(worst.tolist()) == set(range(5))


def test_mixture_quantiles():
    means, sigmas = np.array([[-3.0], [8.0]]), np.array([[1.0], [4.0]])
    for level in (0.05, 0.5, 0.95):
        assert norm.cdf(
            mixture_quantile(means, sigmas, level), means, sigmas
        ).mean() == pytest.approx(level, abs=1e-4)


def test_learners_that_fail_are_left_out():
    assert converged(torch.tensor([[3.0], [3.3], [9.0], [torch.nan]])).tolist() == [
        True,
        True,
        False,
        False,
    ]


def test_cccdf_is_a_half_at_the_threshold():
    ranks = cccdf(np.array([-300, -150, -100, -50, 0.0]), np.linspace(-200, 0, 2001), -100)
    assert ranks == pytest.approx([1, 0.75, 0.5, 0.25, 0], abs=2e-3)


def test_the_loss_weighs_classes_equally():
    target = torch.tensor([[0.6]] + [[0.4]] * 20)
    missed, false = (
        class_balanced_loss(target + 0.1 * rows, target) for rows in (target > 0.5, target < 0.5)
    )
    assert (
        missed.item()
        == pytest.approx(0.01 * np.cos(0.09 * np.pi), rel=1e-4)
        == pytest.approx(false.item(), rel=2e-3)
    )


def test_eq_17_is_the_minimum_of_eq_11():
    random = np.random.default_rng(0)
    p, target = random.random((200, 4)), random.random(200) ** 3
    q = np.where(target >= 0.5, 1 / (target >= 0.5).mean(), 1 / (target < 0.5).mean())
    best = least_squares_weights(p, target)
    costs = [
        q @ (target - p @ w) ** 2 + R1 * w.sum() + R2 * w @ w
        for w in (best, *(best + random.normal(0, 1e-5, (20, 4))))
    ]
    assert np.argmin(costs) == 0


def test_the_threshold_has_the_best_tss():
    assert best_threshold(
        np.array([0.1, 0.2, 0.3, 0.5, 0.9]), np.array([False, False, False, True, True])
    ) == pytest.approx(0.4)


def test_an_outward_spiral_points_south_in_october():
    """The Russell-McPherron effect."""
    bx, by, bz = spiral_field(pd.to_datetime(["2005-04-05 22:40", "2005-10-05 10:40"]))
    assert bx == pytest.approx([-0.707] * 2, abs=0.01) and (by > 0.5).all()
    assert bz == pytest.approx([0.42, -0.42], abs=0.05)
