"""The operational `ringcast` for Kp: the same networks, trees and calibration, on hourly data.

That model is built for an index in nT that falls in a storm. So it is given −30 × Kp, which spans
the same range, and its outputs are converted back.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.random import Generator

from ringcast.feed.clock import HOUR
from ringcast.feed.known import Feed, hourly_feed_in_blocks
from ringcast.folds.purge import TrainingData
from ringcast.methods.ring_current import extremes
from ringcast.methods.ring_current.network import LINEAR_RANGE
from ringcast.methods.ring_current.realtime import faults
from ringcast.methods.ring_current.realtime.examples import Example, Quality, hourly_issues
from ringcast.methods.ring_current.realtime.ringcast_realtime import RingcastRealtime
from ringcast.methods.ring_current.uncertainty import IntervalInflation
from ringcast.models.base import Forecast, joined
from ringcast.models.realtime import cumulative_column
from ringcast.series.training_range import TrainingRange
from ringcast.targets import KP

NT_PER_KP = -30
ESTIMATE_ERROR = 0.3  # assumed for NOAA's real-time Kp, which comes from fewer stations than GFZ's
NAMED_LEVELS = ("G1", "G2", "G3", "G4")  # G5 is too rare to calibrate
OF_THE_INDEX = {  # each column of the model for nT, and what it becomes when the sign changes
    "forecast": "forecast",
    "q95": "q05",
    "q05": "q95",
    "lowest": "highest",
    "lowest_q95": "highest_q05",
    "lowest_q05": "highest_q95",
}


class RingcastKp(RingcastRealtime):
    def examples(self, data: TrainingData, random: Generator) -> Iterator[Example]:
        """Sample the hours in each `Quality`, with Kp of any age or none."""
        measured = hourly_feed_in_blocks(data.series, KP)
        for quality in Quality:
            _, share = quality.value
            hours = data.times[random.random(len(data.times)) < share]
            feed, known = hourly_issues(measured, hours, quality, random)
            delays = faults.random_delays(faults.KP_DELAYS, len(known), random)
            known["kp"] = faults.newest_known(known.index, KP, delays)
            if quality is Quality.BROADCAST:
                known["kp_error"] = NT_PER_KP * random.normal(0, ESTIMATE_ERROR, len(known))
            yield _as_trained(feed), known

    def transformed(self, standardised: np.ndarray) -> np.ndarray:
        """Make large features logarithmic, as Kp is. Linear ones make it fall in extreme wind."""
        return LINEAR_RANGE * np.arcsinh(standardised / LINEAR_RANGE)

    def range_of(self, series: pd.DataFrame) -> TrainingRange:
        return extremes.with_northward_limit(TrainingRange.of([series.drop(columns="dst")]))

    def issue(self, feed: Feed, known: pd.DataFrame, out_of_fold: bool = False) -> Forecast:
        named = {KP.level_column(KP.levels[name]): KP.levels[name] for name in NAMED_LEVELS}
        levels = self.levels | named
        in_nt = {column: NT_PER_KP * KP.edge(level) for column, level in levels.items()}
        columns = joined(list(self.batches(_as_trained(feed), known, in_nt, out_of_fold)))
        kp = {new: KP.bounded(columns[old] / NT_PER_KP) for old, new in OF_THE_INDEX.items()}
        probabilities = [*levels, *map(cumulative_column, levels)]
        return kp | {name: columns[name] for name in probabilities}

    def outside_training_at(self, feed: Feed, known: pd.DataFrame) -> pd.DataFrame:
        return super().outside_training_at(_as_trained(feed), known)

    def beyond_the_range(
        self, feed: Feed, clipped: extremes.ClippedWind, known: pd.DataFrame, table: pd.DataFrame
    ) -> tuple[np.ndarray, IntervalInflation]:
        """Add nothing, and widen nothing: Kp already saturates within the training range."""
        nothing = np.zeros((len(known), len(self.task.leads)))
        return nothing, IntervalInflation(excursion=nothing[:, 0], margin=nothing)


def _as_trained(feed: Feed) -> Feed:
    """Scale Kp, and take running hourly means, so that finer data look like the training data."""
    wind = feed.wind.rolling(HOUR).mean().where(feed.wind.notna())
    return Feed(wind, {"kp": NT_PER_KP * feed.indices["kp"]})
