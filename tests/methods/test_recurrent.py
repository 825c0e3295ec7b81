"""The recurrent networks: the paper's equations, and that training finds what is there."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
import torch
from pydantic import ValidationError

from fitting import fitted, task
from ringcast.methods.recurrent.networks import squared_gate_weights, start_with_constant_gates
from ringcast.methods.recurrent.quiet_wind import spiral_field
from ringcast.methods.recurrent.soap import Soap
from ringcast.models.neural.loop import train
from ringcast.models.neural.optimisers import Adam
from ringcast.series.ak1 import ak1_index, exact_ak1_index
from ringcast.training.store import create_model


def test_the_linear_elman_network_recovers_ak1(hourly, prepare):
    series = prepare(hourly)
    series["dst"] = ak1_index(series, series.index, timedelta(hours=1))
    constants = fitted("linear_elman", {}, series, 0)[0].constants()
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


def test_soap_solves_a_collinear_problem_on_which_adam_creeps():
    def final_loss(kind):
        torch.manual_seed(0)
        inputs = torch.randn(500, 1) + 0.03 * torch.randn(500, 8)
        targets = inputs[:, :1] - inputs[:, 1:2]
        layer = torch.nn.Linear(8, 1)
        losses = iter(lambda: (layer(inputs) - targets).square().mean(), None)
        return train(layer, losses, None, kind(layer.parameters(), 0.03), steps=200)

    assert final_loss(Soap) < final_loss(Adam) / 100


def test_constant_gates_make_each_unit_a_decaying_average():
    cell = torch.nn.GRU(2, 3)
    start_with_constant_gates(cell)
    assert squared_gate_weights(cell) == 0
    cell.weight_hh_l0.data.zero_()
    inputs = torch.randn(1, 2)
    from_zero, _ = cell(inputs, torch.zeros(1, 3))
    from_one, _ = cell(inputs, torch.ones(1, 3))
    torch.testing.assert_close(from_one - from_zero, torch.tensor([[-3, 0.5, 4]]).sigmoid())


def test_only_a_gru_takes_a_gate_penalty():
    with pytest.raises(ValidationError, match="needs `cell: gru`"):
        create_model("recurrent", {"cell": "lstm", "units": 2, "gate_penalty": 1}, task(0))


@pytest.mark.slow
def test_a_gru_learns_ak1_to_a_small_share_of_its_spread(hourly, prepare):
    series = prepare(hourly)
    series["dst"] = exact_ak1_index(series, timedelta(hours=1))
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


def test_an_outward_spiral_points_south_in_october():
    """The Russell-McPherron effect."""
    bx, by, bz = spiral_field(pd.to_datetime(["2005-04-05 22:40", "2005-10-05 10:40"]))
    assert bx == pytest.approx([-0.707] * 2, abs=0.01)
    assert (by > 0.5).all()
    assert bz == pytest.approx([0.42, -0.42], abs=0.05)
