"""Persistence in real time: either index stays at the last Dst that is known, or else at 0."""

import numpy as np
import pandas as pd

from ringcast.feed.known import Feed, newest_bins
from ringcast.methods.baselines.settings import LastDstSettings
from ringcast.models.base import Forecast
from ringcast.models.realtime import RealtimeModel


class LastDst(RealtimeModel):
    settings: LastDstSettings

    def issue(self, feed: Feed, known: pd.DataFrame) -> Forecast:
        last = feed.indices["dst"].reindex(newest_bins(feed, known, "dst")).fillna(0).to_numpy()
        return {"forecast": np.tile(last[:, None], len(self.task.leads))}
