"""A linear model with boosted trees on its residuals, for the moments that have a new index.

One linear model cannot serve indices of every age, so the networks alone forecast the rest.
"""

from typing import NamedTuple

import numpy as np

from ringcast.building_blocks.realtime.features import State
from ringcast.building_blocks.realtime.rows import Rows
from ringcast.building_blocks.ring_current.linear import fit_ridge, linear_change
from ringcast.building_blocks.ring_current.trees import Trees, grow_trees, sum_of_trees

# By the index that is new, the states that one such model serves.
STATES = {"dst": (State.USUAL, State.NO_PLASMA), "symh": (State.NEW_SYMH,)}
TREES_STRIDE = 2  # neighbouring rows are much alike


class Boosted(NamedTuple):
    """For one entry of `STATES`."""

    linear: np.ndarray
    trees: Trees

    def change(self, features: np.ndarray) -> np.ndarray:
        """[row, lead]"""
        return linear_change(self.linear, features) + sum_of_trees(self.trees, features)

    def arrays(self, index: str) -> dict[str, np.ndarray]:
        """By their keys in the stored file."""
        arrays = self.trees._asdict() | {"linear": self.linear}
        return {f"{index}_{name}": values for name, values in arrays.items()}

    @classmethod
    def from_arrays(cls, arrays: dict[str, np.ndarray], index: str) -> "Boosted":
        trees = Trees(*(arrays[f"{index}_{name}"] for name in Trees._fields))
        return cls(arrays[f"{index}_linear"], trees)


def fit_boosted(rows: Rows, index: str, leads: int, trees: int, seed: int, threads: int) -> Boosted:
    """On the rows in which this index is new."""
    changes = rows.changes[:, :leads]
    chosen = np.isin(rows.state, STATES[index]) & np.isfinite(changes).all(axis=1)
    linear = fit_ridge(rows.features, np.where(chosen[:, None], changes, np.nan))
    sample = np.flatnonzero(chosen)[::TREES_STRIDE]
    features = rows.features[sample]
    residuals = changes[sample] - linear_change(linear, features)
    return Boosted(linear, grow_trees(features, residuals, trees, seed, threads))
