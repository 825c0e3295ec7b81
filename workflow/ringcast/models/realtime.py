"""What a real-time model is. See docs/our-models.md."""

from abc import abstractmethod

import pandas as pd

from ringcast.feed.known import (
    Feed,
    feed_of,
    known_in_study,
    newest_bins,
)
from ringcast.models.base import Forecast, Model


class RealtimeModel(Model):
    """Forecasts at any moment, from the wind up to then and from indices of any age."""

    undoes_gap_filling = True

    @abstractmethod
    def issue(self, feed: Feed, known: pd.DataFrame) -> Forecast:
        """A forecast for each moment of `known`, from no later bins than it allows."""

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        """Issued as each of these bins ends."""
        return self.issue(feed_of(series), known_in_study(times))

    def outside_training_at(self, feed: Feed, known: pd.DataFrame) -> pd.DataFrame:
        """As `outside_training`, for each moment of `known`."""
        assert self.training_range
        indices = {
            name: values.reindex(newest_bins(feed, known, name)).to_numpy()
            for name, values in feed.indices.items()
        }
        return self.training_range.outside(feed.wind, pd.DatetimeIndex(known["wind"]), **indices)


def probability_column(threshold: float) -> str:
    return f"probability of {threshold}"


def cumulative_column(column: str) -> str:
    """The column of the same chance, for any time from the issue up to each lead."""
    return f"{column}_by_then"
