"""torch's GRU and Elman network, with the same weights and results, but quicker on a CPU.

There torch has a fused kernel only for the LSTM. For the others it records every operation of
every step, which costs a small network more than the arithmetic. So the steps run in NumPy, and
their gradient is written out. A test holds both to torch's own.

A step's arrays are [unit, row], so that each gate is one block of memory. The biases are taken
into W and U as a last column, for which x and h have a last row of ones.
"""

from collections.abc import Callable
from itertools import chain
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


class _Layer:
    """All steps of one layer. Its input x and its state h are [step, unit, row]."""

    def __init__(self, weights: list[Array], x: Array, first_h: Array, has_state: bool):
        w, u, w_bias, u_bias = weights
        self.w = np.concatenate([w, w_bias[:, None]], axis=1)
        self.u = np.concatenate([u, u_bias[:, None]], axis=1)
        self.x = x
        units, rows = first_h.shape
        self.h = _with_row_of_ones(len(x) + 1, units, rows, w.dtype)
        self.h[0, :-1] = first_h
        self.has_state = has_state  # or else U h starts as the bias
        self.backs: list[StepBack] = []

    def forward(self, step: Step, is_training: bool) -> Array:
        """Compute the state after each step, which is the input of the layer above."""
        w, u, x, h = self.w, self.u, self.x, self.h
        for t in range(len(x)):
            uh = u @ h[t] if t > 0 or self.has_state else u[:, -1:]
            h[t + 1, :-1], back = step(w @ x[t], uh, h[t, :-1])
            if is_training:
                self.backs.append(back)
        return h[1:]

    def backward(
        self, by_states: Array | None, by_h: Array, needs_x: bool
    ) -> tuple[Array, Array, list[Array]]:
        """From the gradients by all states and by the last: those by x, h(0) and the weights."""
        w, u, x, h = self.w, self.u, self.x, self.h
        by_x = np.empty_like(x[:, :-1])  # it is filled only if it is needed
        by_w = np.zeros_like(w)
        by_u = np.zeros_like(u)
        for t in reversed(range(len(x))):
            if by_states is not None:
                by_h = by_h + by_states[t]
            by_wx, by_uh, directly = self.backs[t](by_h)
            by_w += by_wx @ x[t].T
            if needs_x:
                np.matmul(w[:, :-1].T, by_wx, out=by_x[t])
            if t > 0 or self.has_state:
                by_u += by_uh @ h[t].T
                by_h = u[:, :-1].T @ by_uh + directly
            else:
                by_u[:, -1] += by_uh.sum(axis=1)
        return by_x, by_h, [by_w[:, :-1], by_u[:, :-1], by_w[:, -1], by_u[:, -1]]


class _Layers(torch.autograd.Function):
    """All layers, as one operation of torch. Its arguments and results are those of `nn.GRU`."""

    @staticmethod
    @np.errstate(all="ignore")  # the training loop reports a network that blows up
    def forward(ctx: Any, step: Step, is_training: bool, *tensors: Tensor) -> tuple[Tensor, Tensor]:
        inputs, state, *weights = (each.numpy(force=True) for each in tensors)
        rows, steps, columns = inputs.shape
        x = _with_row_of_ones(steps, columns, rows, inputs.dtype)
        x[:, :-1] = inputs.transpose(1, 2, 0)
        has_state = bool(state.any()) or ctx.needs_input_grad[3]
        ctx.set_materialize_grads(False)  # the gradient by a result that is not used is None
        ctx.layers = []
        for number, first_h in enumerate(state):
            layer = _Layer(weights[4 * number : 4 * number + 4], x, first_h.T, has_state)
            x = layer.forward(step, is_training)
            ctx.layers.append(layer)
        top = x[:, :-1].transpose(2, 0, 1)
        last = np.array([layer.h[-1, :-1].T for layer in ctx.layers], order="C")
        return torch.from_numpy(top), torch.from_numpy(last)

    @staticmethod
    @np.errstate(all="ignore")
    def backward(ctx: Any, *gradients: Any) -> tuple[Tensor | None, ...]:
        by_top, by_last = gradients
        by_states = None if by_top is None else by_top.permute(1, 2, 0).contiguous().numpy()
        by_firsts: list[Array] = []
        by_weights: list[Array] = []
        for number, layer in reversed(list(enumerate(ctx.layers))):
            by_h = np.zeros_like(layer.h[-1, :-1])
            if by_last is not None:
                by_h += by_last.numpy()[number].T
            needs_x = number > 0 or ctx.needs_input_grad[2]
            by_states, by_first, of_layer = layer.backward(by_states, by_h, needs_x)
            by_firsts.insert(0, by_first.T)
            by_weights = of_layer + by_weights
        by_x = torch.from_numpy(by_states).permute(2, 0, 1) if ctx.needs_input_grad[2] else None
        by_state = torch.from_numpy(np.stack(by_firsts)) if ctx.needs_input_grad[3] else None
        return None, None, by_x, by_state, *map(torch.from_numpy, by_weights)


def _with_row_of_ones(steps: int, size: int, rows: int, dtype: np.dtype) -> Array:
    values = np.empty((steps, size + 1, rows), dtype)
    values[:, -1] = 1
    return values


def _run(cell: nn.RNNBase, step: Step, x: Tensor, state: Tensor | None) -> tuple[Tensor, Tensor]:
    """The top layer's h as [row, step, unit], and each layer's last as [layer, row, unit]."""
    if state is None:
        state = x.new_zeros(cell.num_layers, len(x), cell.hidden_size)
    weights = chain.from_iterable(cell.all_weights)
    return _Layers.apply(step, torch.is_grad_enabled(), x, state, *weights)


class Gru(nn.GRU):
    """A `torch.nn.GRU` that runs in NumPy on a CPU. Build it with `batch_first`."""

    def forward(self, x: Any, state: Any = None) -> Any:
        return _run(self, gru_step, x, state) if x.is_cpu else super().forward(x, state)


class Elman(nn.RNN):
    """A `torch.nn.RNN` that runs in NumPy on a CPU. Build it with `batch_first`."""

    def forward(self, x: Any, state: Any = None) -> Any:
        return _run(self, elman_step, x, state) if x.is_cpu else super().forward(x, state)
