"""Persistence in real time: either index stays at the last Dst that is known, or else at 0."""

import numpy as np
import pandas as pd

from ringcast.building_blocks.realtime.feed import Feed, newest_bins
from ringcast.building_blocks.realtime.interface import RealtimeModel
from ringcast.models.base import Forecast
from ringcast.settings.last_dst import Settings


class LastDst(RealtimeModel):
    settings: Settings

    def issue(self, feed: Feed, known: pd.DataFrame) -> Forecast:
        last = feed.indices["dst"].reindex(newest_bins(feed, known, "dst")).fillna(0).to_numpy()
        return {"forecast": np.tile(last[:, None], len(self.task.leads))}
