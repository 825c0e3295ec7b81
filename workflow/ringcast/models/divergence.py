"""Detecting training that diverged, as distinct from training that merely learned little."""

import logging
import math
from dataclasses import dataclass, field

import numpy as np

from ringcast.errors import RingcastError

log = logging.getLogger(__name__)
LOSS_GROWTH = 10  # a loss has blown up at this many times the untrained network's
USUAL_LOSS = 1  # of scaled targets; so that an unusually quiet first batch cannot lower the limit
# Normal weights are of order 1. Far larger ones saturate the units, which a bounded loss hides.
LARGEST_WEIGHT = 100
TREES_TOLERANCE = 0.1  # of the target's scale; for rounding, and for DART's rescaling


class Diverged(RingcastError):
    """The error raised when training leaves no weights worth keeping."""

    def __init__(self, cause: str):
        super().__init__(
            f"{cause} Lower the model's `learning_rate`. If it has none, or that does not help, "
            "look for outliers in its inputs."
        )
        self.cause = cause


@dataclass
class DivergenceWatch:
    """A monitor of one network's loss and weights at each validation check."""

    name: str
    untrained_loss: float
    blow_ups: dict[int, str] = field(default_factory=dict)  # what was seen, by check

    def record(self, check: int, loss: float, largest_weight: float) -> None:
        highest_loss = LOSS_GROWTH * max(USUAL_LOSS, self.untrained_loss)
        if not math.isfinite(loss) or loss > highest_loss:
            self.blow_ups[check] = f"its loss had gone from {self.untrained_loss:.3g} to {loss:.3g}"
        elif not math.isfinite(largest_weight) or largest_weight > LARGEST_WEIGHT:
            self.blow_ups[check] = f"a weight had reached {largest_weight:.3g}"

    def judge(self, kept_check: int, kept_loss: float) -> None:
        """After a blow-up, require kept weights that are valid and better than untrained ones."""
        if not self.blow_ups:
            return
        first = min(self.blow_ups)
        cause = f"Training diverged for {self.name}: at check {first}, {self.blow_ups[first]}."
        has_learned = kept_loss < self.untrained_loss
        if kept_check in self.blow_ups or not has_learned:
            raise Diverged(cause)
        log.warning("%s It keeps the weights of check %d.", cause, kept_check)


def refuse_diverged_trees(fitted: np.ndarray, target: np.ndarray, scale: float) -> None:
    """Raise `Diverged` if boosted trees fit their training rows worse than the initial mean."""
    known = np.isfinite(target)
    if not known.any():
        return
    rmse_of_mean = target[known].std()
    rmse = np.sqrt(np.mean((fitted[known].astype(float) - target[known]) ** 2))
    if not np.isfinite(rmse) or rmse > rmse_of_mean + TREES_TOLERANCE * scale:
        raise Diverged(
            "Training diverged for the trees: their RMSE on the training rows went from "
            f"{rmse_of_mean:.3g} to {rmse:.3g}."
        )
