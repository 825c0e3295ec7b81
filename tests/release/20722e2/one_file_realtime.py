"""A real-time model, with the imports of the example that the released manual points to."""

import numpy as np
import pandas as pd
from ringcast.settings.one_file_realtime import Settings

from ringcast.building_blocks.realtime.feed import Feed, newest_bins
from ringcast.building_blocks.realtime.interface import RealtimeModel
from ringcast.models.base import Forecast


class HalfOfLastDst(RealtimeModel):
    settings: Settings

    def issue(self, feed: Feed, known: pd.DataFrame) -> Forecast:
        last = feed.indices["dst"].reindex(newest_bins(feed, known, "dst")).fillna(0).to_numpy()
        return {"forecast": np.tile(last[:, None] / 2, len(self.task.leads))}
