"""Principal components of like size, on which the networks learn in a fraction of the steps.

The features are nearly collinear. Gradient descent is slow to find the small differences between
them, such as the wind's last change, and those carry much of the forecast. The map is linear, so it
is multiplied into the trained weights: a stored network takes the features themselves.
"""

from typing import NamedTuple

import numpy as np

from ringcast.building_blocks.ring_current.network import Inputs, Networks, compressed, inputs_from
from ringcast.building_blocks.ring_current.pieces import pieces
from ringcast.errors import RingcastError

STATE_COMPONENTS = 64
TERM_COMPONENTS = 128
# A component with less variance than this is left smaller than the rest, as it is mostly noise.
STATE_FLOOR = 1
TERM_FLOOR = 0.3
COMPONENT_SIZE = 2  # the root mean square of one that is far above the floor


class Whitening(NamedTuple):
    """For each input of a network, the map to its components, as [feature, component]."""

    state: np.ndarray
    terms: np.ndarray

    def components(self, features: np.ndarray) -> Inputs:
        """From [version, row, feature] to [version, row, component]."""
        versions, rows, _ = features.shape
        by_row = features.reshape(versions * rows, -1)
        state = np.concatenate([compressed(piece) @ self.state for piece in pieces(by_row)])
        return Inputs(state.reshape(versions, rows, -1), features @ self.terms)

    def absorbed_by(self, networks: Networks) -> Networks:
        """Networks that give from the features what these give from the components."""
        first = self.state @ networks.first
        terms = self.terms @ networks.terms
        return networks._replace(first=first, terms=terms)


def fit_whitening(features: np.ndarray) -> Whitening:
    """From standardised training rows, as [row, feature]."""
    inputs = inputs_from(features)
    return Whitening(
        state=whitening_map(inputs.state, STATE_COMPONENTS, STATE_FLOOR),
        terms=whitening_map(inputs.terms, TERM_COMPONENTS, TERM_FLOOR),
    )


def whitening_map(values: np.ndarray, components: int, floor: float) -> np.ndarray:
    """[feature, component], for the largest components of [row, feature]."""
    mean_products = values.T @ values / len(values)
    if not np.isfinite(mean_products).all():
        raise RingcastError("A feature is not finite. Look for wild values in the model's inputs.")
    variances, directions = np.linalg.eigh(mean_products.astype(float))  # the smallest first
    scaled = directions * COMPONENT_SIZE / np.sqrt(variances.clip(min=0) + floor)
    return scaled[:, -components:].astype(np.float32)
