"""The networks of `ringcast`: a ring-current equation whose terms and rates are both learned.

    change = Σ rate(state) × term

Each term is linear in the features, as injection, decay and compression are in Burton's equation,
and so keeps growing beyond the training range. Each rate is bounded, and depends on the state.
This file needs only NumPy; training runs the same `forward` on torch's tensors.
"""

from typing import Any

import numpy as np

Weights = dict[str, Any]  # each as [member, input, output]


def forward(w: Weights, x: Any, xp: Any = np, keep: Any = 1) -> tuple[Any, Any]:
    """The scaled change and its log σ, each as [member, row, lead]. `keep` is dropout's mask."""

    def silu(values: Any) -> Any:
        return values * (1 + xp.tanh(values / 2)) / 2 if xp is np else xp.nn.functional.silu(values)

    def arcsinh(values: Any) -> Any:  # four times faster than the libraries' own, without AVX-512
        return xp.copysign(xp.log(abs(values) + xp.sqrt(values * values + 1)), values)

    hidden = silu(arcsinh(x / 2) * 1.4 @ w["first"] + w["first_bias"]) * keep
    state = silu(hidden @ w["second"] + w["second_bias"])
    change = (
        (xp.tanh(state @ w["rates"]) * (x @ w["terms"])) @ w["sum"]
        + state @ w["rest"]
        + w["rest_bias"]
    )
    return change, state @ w["sigma"] + w["sigma_bias"] - 0.3


def shapes(features: int, units: int, leads: int) -> dict[str, tuple[int, int, float]]:
    """Inputs, outputs and the size of the first weights."""
    terms = max(units // 4, 1)
    return {
        "first": (features, units, 1),
        "first_bias": (1, units, 0),
        "second": (units, units, 1),
        "second_bias": (1, units, 0),
        "rates": (units, terms, 0.3),
        "terms": (features, terms, 0.3),
        "sum": (terms, leads, 0.3),
        "rest": (units, leads, 0.1),
        "rest_bias": (1, leads, 0),
        "sigma": (units, leads, 0.1),
        "sigma_bias": (1, leads, 0),
    }
