"""A GRU whose gates start out constant, so that each unit is a plain decaying average.

Gates that follow the state learn a decay that fits the training storms and fails in a greater one.
"""

import torch
from torch import Tensor, nn

UPDATE_BIASES = (-3, 4)  # of the first unit and the last: from no memory to 55 steps


@torch.no_grad()
def start_steady(cell: nn.GRU) -> None:
    """Give each unit a decay time of its own, which nothing moves yet."""
    units = cell.hidden_size
    update_gate = slice(units, 2 * units)
    cell.get_parameter("bias_ih_l0")[update_gate] = torch.linspace(*UPDATE_BIASES, units)
    cell.get_parameter("bias_hh_l0")[update_gate] = 0
    for weights in _gate_weights(cell):
        weights.zero_()


def unsteadiness(cell: nn.GRU) -> Tensor:
    """The sum of the squares of the gates' weights."""
    from_inputs, from_state = _gate_weights(cell)
    return from_inputs.square().sum() + from_state.square().sum()


def _gate_weights(cell: nn.GRU) -> list[Tensor]:
    """W and U of the reset and the update gate."""
    gates = slice(2 * cell.hidden_size)
    return [cell.get_parameter(name)[gates] for name in ("weight_ih_l0", "weight_hh_l0")]
