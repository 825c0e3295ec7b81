"""That the networks' training finds what is there to be found."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
import torch
from pydantic import ValidationError

from ringcast.building_blocks.neural.gates import start_steady, unsteadiness
from ringcast.building_blocks.neural.loop import train, weighted_batches
from ringcast.building_blocks.neural.optimisers import Adam
from ringcast.building_blocks.neural.soap import Soap
from ringcast.folds.splits import Fold
from ringcast.model_runs.store import create_model
from ringcast.model_runs.training import data_for
from ringcast.models import boosted_full
from ringcast.models.base import Task
from ringcast.series.ak1 import exact_ak1_index
from ringcast.windows import whole_days

HOUR = timedelta(hours=1)
FOLD = Fold(
    train=[whole_days(date(2001, 1, 10), date(2001, 6, 1))],
    validation=[whole_days(date(2001, 6, 10), date(2001, 7, 20))],
    test=[whole_days(date(2001, 8, 1), date(2001, 12, 1))],
)


def task(*leads):
    return Task("dst", 60, list(leads), False, "hold", 360, seed=0)


def fitted(method, settings, series, *leads):
    model = create_model(method, settings, task(*leads))
    data = data_for(model, series, FOLD)
    model.fit(data)
    return model, data


def test_a_gap_in_the_wind_leaves_the_generated_index_unknown():
    series = pd.DataFrame(
        {"es": 1.0, "pressure": 4.0}, pd.date_range("2001", periods=400, freq="h")
    )
    series.iloc[150, 0] = np.nan
    series.iloc[300, 1] = np.nan
    index = exact_ak1_index(series, HOUR)
    assert np.flatnonzero(index.isna()).tolist() == [*range(150, 270), 300]
    assert index.iloc[-1] == pytest.approx(-2.47 * 17 + 8.74 * 2 - 11.5, abs=0.05)


def test_soap_solves_a_collinear_problem_on_which_adam_creeps():
    def final_loss(kind):
        torch.manual_seed(0)
        inputs = torch.randn(500, 1) + 0.03 * torch.randn(500, 8)
        targets = inputs[:, :1] - inputs[:, 1:2]
        layer = torch.nn.Linear(8, 1)
        losses = iter(lambda: (layer(inputs) - targets).square().mean(), None)
        return train(layer, losses, None, kind(layer.parameters(), 0.03), steps=200)

    assert final_loss(Soap) < final_loss(Adam) / 100


def test_steady_gates_make_each_unit_a_decaying_average():
    cell = torch.nn.GRU(2, 3)
    start_steady(cell)
    assert unsteadiness(cell) == 0
    cell.weight_hh_l0.data.zero_()
    inputs = torch.randn(1, 2)
    from_zero, _ = cell(inputs, torch.zeros(1, 3))
    from_one, _ = cell(inputs, torch.ones(1, 3))
    torch.testing.assert_close(from_one - from_zero, torch.tensor([[-3, 0.5, 4]]).sigmoid())


def test_only_a_gru_takes_a_gate_penalty():
    with pytest.raises(ValidationError, match="needs `cell: gru`"):
        create_model("recurrent", {"cell": "lstm", "units": 2, "gate_penalty": 1}, task(0))


def test_rows_are_drawn_in_proportion_to_their_weights():
    torch.manual_seed(0)
    rows = next(weighted_batches(torch.tensor([0.0, 1, 3]), 4000))
    assert (rows.bincount() / 4000).tolist() == pytest.approx([0, 0.25, 0.75], abs=0.03)


def test_a_gru_learns_ak1_to_a_small_share_of_its_spread(hourly, prepare):
    series = prepare(hourly)
    series["dst"] = exact_ak1_index(series, HOUR)
    settings = {
        "cell": "gru",
        "units": 12,
        "inputs": ["bz", "density", "speed"],
        "calendar": False,
        "starts": 1,
        "steps": 400,
        "batch": 16,
        "optimiser": "soap",
        "target_sigmas": 40,
        "gate_penalty": 0.01,
        "favour_storms": True,
    }
    model, data = fitted("recurrent", settings, series, 0)
    errors = model.point(series, data.train)[:, 0] - series.loc[data.train, "dst"]
    assert np.sqrt((errors**2).mean()) < 0.15 * series.loc[data.train, "dst"].std()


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


def test_a_bagged_learner_weighs_each_lead_by_the_inverse_of_its_change():
    series = pd.DataFrame({"bz": 0.0}, pd.date_range("2001", periods=9000, freq="h"))
    series["dst"] = 5.0 * np.arange(len(series))
    settings = {"inputs": ["bz"], "window_hours": 2, "learners": 1, "steps": 6}
    model, _ = fitted("ann", settings, series, 60, 180)
    assert model.network.learners[0].lead_weights.tolist() == pytest.approx([2, 2 / 3])
