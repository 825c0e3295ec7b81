"""Elman, GRU and LSTM networks from the solar wind alone (Wintoft and Wik 2021, section 2.1).

With inputs x, state h, and the biases taken into the matrices as in the paper:

    Eq. 5   the output of all three   y(t) = V h(t)
    Eq. 6   Elman                     h(t) = f(W x(t) + U h(t − 1))
    Eq. 9   GRU                       h(t) = z(t) h(t − 1) + (1 − z(t)) h̃(t)
    Eq. 10    its update gate         z(t) = σ(W_z x(t) + U_z h(t − 1))
    Eq. 11    its candidate           h̃(t) = f(W x(t) + U (r(t) ⊙ h(t − 1)))
    Eq. 12    its reset gate          r(t) = σ(W_r x(t) + U_r h(t − 1))

The paper prints no equations for the LSTM, and refers to Chung et al. (2014). Eq. 7 is in
linear_elman.py.

V is `Network.output`. W and U are `weight_ih_l0` and `weight_hh_l0` of `Network.cell`, where the
GRU stacks those of r, z and h̃. The steps of the Elman network and the GRU are written out in
shared/quick_cells.py. The cells are torch's, with tanh for f, and differ from the paper's so:

- The GRU resets after the matrix product: Eq. 11 has r(t) ⊙ (U h(t − 1)) for its last term.
- W and U have a bias each. The two add up to the paper's one, except in Eq. 11, where r(t) also
  scales the bias of U.
"""

from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn.functional import dropout

from ringcast.methods.recurrent.settings import RecurrentSettings
from ringcast.methods.shared.quick_cells import Elman, Gru
from ringcast.models.neural.network_model import Scaler

CELLS = {"elman": Elman, "gru": Gru, "lstm": nn.LSTM}  # Eq. 6, Eqs. 9–12, and the LSTM
State = Tensor | tuple[Tensor, ...]  # h; an LSTM also has its memory cell

UPDATE_BIASES = (-3, 4)  # of the first unit and the last: from no memory to 55 steps


class Masks(NamedTuple):
    """Dropout's factors for each unit, at the rates d_r and d_h of section 2.3."""

    recurrent: Tensor | int = 1
    hidden: Tensor | int = 1


NO_DROPOUT = Masks()


class Network(nn.Module):
    """One recurrent layer and a linear output, with the scaling of the inputs and the index."""

    def __init__(self, settings: RecurrentSettings, columns: int, leads: int):
        super().__init__()
        self.settings = settings
        self.inputs = Scaler(columns)
        self.target = Scaler(1)
        self.cell = CELLS[settings.cell](columns, settings.units, batch_first=True)
        self.output = nn.Linear(settings.units, leads)

    def forward(
        self, x: Tensor, state: State | None = None, masks: Masks = NO_DROPOUT
    ) -> tuple[Tensor, State]:
        """The scaled index as [row, step, lead], and the last state."""
        h, last_state = self.states(x, state, masks)
        y = self.output(h * masks.hidden)  # Eq. 5
        return y, last_state

    def states(
        self, x: Tensor, state: State | None = None, masks: Masks = NO_DROPOUT
    ) -> tuple[Tensor, State]:
        """The hidden state h as [row, step, unit], and the last state."""
        # To drop a unit from the recurrence, zero its column of U. That keeps the quick cells.
        masked_weights = {"weight_hh_l0": self.cell.weight_hh_l0 * masks.recurrent}
        return torch.func.functional_call(self.cell, masked_weights, (x, state))

    def draw_masks(self, rows: int) -> Masks:
        """Draw one recurrent mask for the batch, and a hidden mask for each of its rows."""
        ones = self.output.weight.new_ones(rows, 1, self.settings.units)
        recurrent = dropout(ones[0], self.settings.recurrent_dropout)
        hidden = dropout(ones, self.settings.hidden_dropout)
        return Masks(recurrent, hidden)


@torch.no_grad()
def start_with_constant_gates(cell: nn.GRU) -> None:
    """Make each unit a plain decaying average, with a decay time that nothing moves yet.

    Gates that follow the state learn a decay that fits the training storms, but not a greater one.
    """
    units = cell.hidden_size
    update_gate = slice(units, 2 * units)
    cell.get_parameter("bias_ih_l0")[update_gate] = torch.linspace(*UPDATE_BIASES, units)
    cell.get_parameter("bias_hh_l0")[update_gate] = 0
    for weights in _gate_weights(cell):
        weights.zero_()


def squared_gate_weights(cell: nn.GRU) -> Tensor:
    from_inputs, from_state = _gate_weights(cell)
    return from_inputs.square().sum() + from_state.square().sum()


def _gate_weights(cell: nn.GRU) -> list[Tensor]:
    """The matrices W and U of the reset and the update gate."""
    gates = slice(2 * cell.hidden_size)
    return [cell.get_parameter(name)[gates] for name in ("weight_ih_l0", "weight_hh_l0")]
