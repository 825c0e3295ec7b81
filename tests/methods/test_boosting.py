"""ACCRUE, the blend, and that boosting learns."""

from itertools import pairwise

import numpy as np
import pytest
import torch
import xarray as xr
from scipy.stats import norm
from scores.probability import crps_cdf

from fitting import fitted
from ringcast.methods.boosting import boosted_full
from ringcast.methods.boosting.blend import blend, select
from ringcast.methods.boosting.network import accrue, crps
from ringcast.models.neural.loop import train
from ringcast.models.neural.optimisers import Adam
from ringcast.targets import DST
from ringcast.training.store import create_model


@pytest.mark.slow
def test_crps_against_the_scores_library():
    grid = np.linspace(-40, 40, 8001)
    cdf = xr.DataArray(norm.cdf(grid, 0, 2.5), {"threshold": grid})
    for error in (0.0, -1.5, 7.0):
        computed = crps(torch.tensor([error]), torch.tensor([2.5])).item()
        reference = crps_cdf(cdf, xr.DataArray(error))["total"].item()
        assert computed == pytest.approx(reference, rel=1e-4)


def test_accrue_recovers_a_varying_sigma():
    torch.manual_seed(0)
    x = torch.rand(4000, 1)
    sigma = (2 * x[:, 0] - 1).exp()
    errors = sigma * torch.randn(4000)
    network = torch.nn.Linear(1, 1)
    losses = (accrue(errors, network(x)[:, 0].exp()) for _ in range(300))
    train(network, losses, None, Adam(network.parameters(), 0.1), 300)
    assert (network(x)[:, 0].exp() / sigma - 1).abs().max() < 0.08


def test_boosting_blends_by_inverse_variance_and_takes_the_worst_half():
    changes = torch.tensor([0.0, 10.0])
    sigmas = torch.tensor([1.0, 2.0])
    assert blend(list(changes), list(sigmas.log())).item() == pytest.approx(2)
    pool, worst = select(-torch.arange(10.0), torch.arange(10))
    assert set(pool.tolist()) == set(range(9))
    assert set(worst.tolist()) == set(range(5))


def test_each_whole_member_trains_on_the_worst_half_of_a_shrinking_pool(
    hourly, prepare, monkeypatch
):
    sizes = []
    learn = boosted_full.BoostedFull._learn_change

    def counting(self, network, inputs, change, worst, held_worst):
        sizes.append(len(worst))
        return learn(self, network, inputs, change, worst, held_worst)

    monkeypatch.setattr(boosted_full.BoostedFull, "_learn_change", counting)
    settings = {"units": 4, "rounds": 3, "steps": 6, "sigma_steps": 2}
    model, data = fitted("boosted_full", settings, prepare(hourly), 60)
    assert np.array(sizes) / len(data.train) == pytest.approx([0.5, 0.45, 0.405], abs=0.01)
    first, second, _ = model.network.leads[0].changes
    assert not torch.equal(first.gru.weight_hh_l0, second.gru.weight_hh_l0)


def test_a_storm_weight_counts_each_100_nt_below_zero():
    index = torch.tensor([30.0, 0, -50, -300])
    assert boosted_full.storm_weights(index, 2, DST).tolist() == [1, 1, 2, 7]
    assert boosted_full.storm_weights(index, 0, DST).tolist() == [1, 1, 1, 1]


def test_the_blend_of_whole_members_beats_persistence(hourly, prepare):
    series = prepare(hourly)
    settings = {"units": 8, "layers": 1, "rounds": 2, "steps": 120, "sigma_steps": 20}
    model, _ = fitted("boosted_full", settings, series, 60, 180)
    unseen = series["2001-08":"2001-11"].index
    observed = model.task.targets(series, unseen)

    def rmse(forecast):
        return np.sqrt(np.nanmean((forecast - observed) ** 2, axis=0))

    persistence = create_model("persistence", {}, model.task).point(series, unseen)
    assert (rmse(model.point(series, unseen)) < 0.85 * rmse(persistence)).all()


@pytest.mark.parametrize("criterion", ["error", "z_score"])
def test_a_later_member_sees_the_rows_that_the_one_before_got_worst(
    criterion, hourly, prepare, monkeypatch
):
    members = []
    learn = boosted_full.BoostedFull._learn_change

    def recording(self, network, inputs, change, worst, held_worst):
        forecast = learn(self, network, inputs, change, worst, held_worst)
        members.append((worst, (change - forecast).abs()))
        return forecast

    monkeypatch.setattr(boosted_full.BoostedFull, "_learn_change", recording)
    settings = {"units": 4, "rounds": 3, "steps": 30, "sigma_steps": 4, "criterion": criterion}
    fitted("boosted_full", settings, prepare(hourly), 60)

    assert len(members) == 3
    for (_, error_before), (rows, _) in pairwise(members):
        assert error_before[rows].median() > 1.5 * error_before.nanmedian()
