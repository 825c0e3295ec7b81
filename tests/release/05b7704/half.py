"""An operational model, written after the example that the released manual points to."""

import numpy as np

from ringcast.feed.known import newest_bins
from ringcast.models.realtime import RealtimeModel
from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    def in_real_time(self):
        return True

    def history_hours(self):
        return 48


class Half(RealtimeModel):
    def issue(self, feed, known):
        last = feed.indices["dst"].reindex(newest_bins(feed, known, "dst")).fillna(0).to_numpy()
        return {"forecast": np.tile(last[:, None] / 2, len(self.task.leads))}
