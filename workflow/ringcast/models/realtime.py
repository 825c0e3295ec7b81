"""The base class of operational (real-time) models. See docs/our-models.md."""

from abc import abstractmethod

import pandas as pd

from ringcast.feed.known import (
    Feed,
    feed_at,
    feed_of,
    hourly_feed_in_blocks,
    known_in_study,
    newest_bins,
)
from ringcast.models.base import Forecast, Model


class RealtimeModel(Model):
    """An operational model: it forecasts at any time, from solar wind and indices of any age."""

    undoes_gap_filling = True

    @abstractmethod
    def issue(self, feed: Feed, known: pd.DataFrame) -> Forecast:
        """Forecast at each issue time in `known`, using no bin later than its row allows."""

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        """Issue a forecast as each of these bins ends, with Dst delayed and without SYM-H.

        For Kp it is issued later by the publishing delay, so that the last block is known.
        """
        if self.task.has_blocks:
            hourly = hourly_feed_in_blocks(series, self.task.index)
            return self.issue(*feed_at(hourly, times + self.task.step + self.task.index.delay))
        return self.issue(feed_of(series), known_in_study(times))

    def outside_training_at(self, feed: Feed, known: pd.DataFrame) -> pd.DataFrame:
        """Tabulate the inputs outside `training_range` at each issue time in `known`."""
        assert self.training_range
        indices = {
            name: values.reindex(newest_bins(feed, known, name)).to_numpy()
            for name, values in feed.indices.items()
        }
        return self.training_range.outside(feed.wind, pd.DatetimeIndex(known["wind"]), **indices)


def probability_column(threshold: float) -> str:
    return f"probability of {threshold}"


def cumulative_column(column: str) -> str:
    """Name the column of the cumulative probability, from the issue time up to each lead time."""
    return f"{column}_by_then"
