"""The GRU and the Elman network in NumPy, against torch's own."""

import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from ringcast.methods.shared.quick_cells import Elman, Gru

SIZES = st.integers(1, 5)


@pytest.mark.parametrize(("quick", "reference"), [(Gru, torch.nn.GRU), (Elman, torch.nn.RNN)])
@given(
    shape=st.tuples(SIZES, SIZES, SIZES),
    units=SIZES,
    layers=st.integers(1, 3),
    start=st.sampled_from(["none", "zero", "given", "learned"]),
)
def test_states_and_gradients_are_those_of_torch(quick, reference, shape, units, layers, start):
    torch.manual_seed(0)
    rows, _, columns = shape
    cells = [kind(columns, units, layers, batch_first=True).double() for kind in (quick, reference)]
    cells[0].load_state_dict(cells[1].state_dict())
    x = torch.randn(shape, dtype=torch.double, requires_grad=True)
    random = torch.randn(layers, rows, units, dtype=torch.double)
    zero = torch.zeros_like(random, requires_grad=True)
    state = {"none": None, "zero": zero, "given": random, "learned": random.clone()}[start]
    leaves = [x, state.requires_grad_()] if start in ("zero", "learned") else [x]

    results = []
    for cell in cells:
        h, last = cell(x, state)
        loss = h.sin().sum() + last.square().sum()
        results.append([h, last, *torch.autograd.grad(loss, [*leaves, *cell.parameters()])])

    torch.testing.assert_close(*results)


def test_a_forecast_without_gradients_is_the_same():
    cell = Gru(3, 4, 2, batch_first=True)
    x = torch.randn(5, 6, 3)
    with torch.no_grad():
        unrecorded, _ = cell(x)
    assert torch.equal(unrecorded, cell(x)[0])
