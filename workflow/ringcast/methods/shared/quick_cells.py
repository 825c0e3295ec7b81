"""torch's GRU and Elman network, with the same weights and results, but quicker on a CPU.

There torch has a fused kernel only for the LSTM. For the others it records every operation of
every step, which costs a small network more than the arithmetic. So the steps run in NumPy, and
their gradient is written out. A test holds both to torch's own.

A step's arrays are [unit, row], so that each gate is one block of memory. The biases are taken
into W and U as a last column, for which x and h have a last row of ones.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

Array = np.ndarray
# From the gradient by a step's new h: those by W x, by U h, and directly by the h before.
StepBack = Callable[[Array], tuple[Array, Array, Array | int]]
Step = Callable[[Array, Array, Array], tuple[Array, StepBack]]


def elman_step(wx: Array, uh: Array, h: Array) -> tuple[Array, StepBack]:
    new_h = _tanh(wx + uh)

    def back(by_new_h: Array) -> tuple[Array, Array, int]:
        by_sum = by_new_h * (1 - new_h * new_h)
        return by_sum, by_sum, 0

    return new_h, back


def gru_step(wx: Array, uh: Array, h: Array) -> tuple[Array, StepBack]:
    """Take one GRU step. W and U stack the reset gate r, the update gate z and the candidate."""
    units = len(h)
    gates = _sigmoid(wx[: 2 * units] + uh[: 2 * units])
    r = gates[:units]
    z = gates[units:]
    recalled = r * uh[2 * units :]
    candidate = _tanh(wx[2 * units :] + recalled)
    kept = z * (h - candidate)

    def back(by_new_h: Array) -> tuple[Array, Array, Array]:
        """Backpropagate. A gate's gradient is with respect to the argument of its σ or tanh."""
        by_wx = np.empty((3 * units, h.shape[1]), h.dtype)
        by_r, by_z, by_candidate = by_wx.reshape(3, units, -1)
        by_h = by_new_h * z
        through_candidate = by_new_h - by_h
        np.multiply(through_candidate, kept, out=by_z)
        np.multiply(through_candidate, 1 - candidate * candidate, out=by_candidate)
        by_recurrence = by_candidate * r
        np.multiply(by_candidate - by_recurrence, recalled, out=by_r)
        by_uh = np.concatenate([by_r, by_z, by_recurrence])
        return by_wx, by_uh, by_h

    return candidate + kept, back


def _sigmoid(values: Array) -> Array:
    """Compute σ(x) in place. Without AVX-512, torch's σ is three times as fast as any tanh."""
    torch.from_numpy(values).sigmoid_()
    return values


def _tanh(values: Array) -> Array:
    """Compute tanh(x) = 2 σ(2x) − 1 in place."""
    values *= 2
    _sigmoid(values)
    values *= 2
    values -= 1
    return values


class _Layer(torch.autograd.Function):
    """All steps of one layer. It takes x as [step, column, row], and gives each step's h."""

    @staticmethod
    @np.errstate(all="ignore")  # the training loop reports a network that blows up
    def forward(ctx: Any, step: Step, is_training: bool, *tensors: Tensor) -> Tensor:
        inputs, first_h, w, u, w_bias, u_bias = (each.detach().numpy() for each in tensors)
        w = np.column_stack([w, w_bias])
        u = np.column_stack([u, u_bias])
        steps, columns, rows = inputs.shape
        x = _with_row_of_ones(steps, columns, rows, w.dtype)
        h = _with_row_of_ones(steps + 1, len(first_h), rows, w.dtype)
        x[:, :-1] = inputs
        h[0, :-1] = first_h
        has_state = first_h.any() or ctx.needs_input_grad[3]  # or else U h starts as the bias
        backs = []
        for t in range(steps):
            uh = u @ h[t] if t > 0 or has_state else u[:, -1:]
            h[t + 1, :-1], back = step(w @ x[t], uh, h[t, :-1])
            if is_training:
                backs.append(back)
        ctx.saved = (x, h, w, u, backs, has_state)
        return torch.from_numpy(h[1:, :-1])

    @staticmethod
    @np.errstate(all="ignore")
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor | None, ...]:
        x, h, w, u, backs, has_state = ctx.saved
        by_outputs = gradients[0].contiguous().numpy()
        needs_x = ctx.needs_input_grad[2]
        by_x = np.empty_like(x[:, :-1])  # torch looks at it only if it needs it
        by_w = np.zeros_like(w)
        by_u = np.zeros_like(u)
        by_h = np.zeros_like(by_outputs[0])
        for t in reversed(range(len(x))):
            by_wx, by_uh, directly = backs[t](by_h + by_outputs[t])
            by_w += by_wx @ x[t].T
            if needs_x:
                np.matmul(w[:, :-1].T, by_wx, out=by_x[t])
            if t > 0 or has_state:
                by_u += by_uh @ h[t].T
                by_h = u[:, :-1].T @ by_uh + directly
            else:
                by_u[:, -1] += by_uh.sum(axis=1)
        by_weights = (by_w[:, :-1], by_u[:, :-1], by_w[:, -1], by_u[:, -1])
        return None, None, *map(torch.from_numpy, (by_x, by_h, *by_weights))


def _with_row_of_ones(steps: int, size: int, rows: int, dtype: np.dtype) -> Array:
    values = np.empty((steps, size + 1, rows), dtype)
    values[:, -1] = 1
    return values


def _run(cell: nn.RNNBase, step: Step, x: Tensor, state: Tensor | None) -> tuple[Tensor, Tensor]:
    """The top layer's h as [row, step, unit], and each layer's last as [layer, row, unit]."""
    if state is None:
        state = x.new_zeros(cell.num_layers, len(x), cell.hidden_size)
    values = x.permute(1, 2, 0)
    last = []
    for weights, first_h in zip(cell.all_weights, state, strict=True):
        values = _Layer.apply(step, torch.is_grad_enabled(), values, first_h.T, *weights)
        last.append(values[-1].T)
    return values.permute(2, 0, 1), torch.stack(last)


class Gru(nn.GRU):
    """A `torch.nn.GRU` that runs in NumPy on a CPU. Build it with `batch_first`."""

    def forward(self, x: Any, state: Any = None) -> Any:
        return _run(self, gru_step, x, state) if x.is_cpu else super().forward(x, state)


class Elman(nn.RNN):
    """A `torch.nn.RNN` that runs in NumPy on a CPU. Build it with `batch_first`."""

    def forward(self, x: Any, state: Any = None) -> Any:
        return _run(self, elman_step, x, state) if x.is_cpu else super().forward(x, state)
