"""What a real-time model is. See docs/real-time.md."""

from abc import abstractmethod
from collections.abc import Sequence

import pandas as pd

from ringcast.feed.known import (
    Feed,
    feed_of,
    known_in_study,
)
from ringcast.models.base import Forecast, Model


class RealtimeModel(Model):
    """Forecasts at any moment, from the wind up to then and from indices of any age."""

    undoes_gap_filling = True
    # Where it takes any threshold, it also gives the chance of each of these, in `chance_column`.
    further_thresholds: Sequence[float] = ()

    @abstractmethod
    def issue(self, feed: Feed, known: pd.DataFrame) -> Forecast:
        """A forecast for each moment of `known`, from no later bins than it allows."""

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        """Issued as each of these bins ends."""
        return self.issue(feed_of(series), known_in_study(times))


def chance_column(threshold: float) -> str:
    return f"probability of {threshold}"
