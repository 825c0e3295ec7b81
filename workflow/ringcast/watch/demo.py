"""A simulated storm, which reaches the watcher through a folder as the real feed would."""

from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

import pandas as pd

from ringcast.watch.playback import simulated_playback

SEED = 1
DAYS = 30
STEP = timedelta(minutes=30)  # of the storm, in each round
PAUSE = timedelta(seconds=2)  # from one round to the next
BEFORE_THE_SHOCK = timedelta(hours=1)
AFTER_THE_SHOCK = timedelta(hours=48)


def play_storm(feed_folder: Path) -> Iterator[pd.Timestamp]:
    """The moment of each round, with the folder as the feed is at that moment."""
    playback, (shock, *_) = simulated_playback(DAYS, SEED)
    start = (shock - BEFORE_THE_SHOCK).floor(STEP)
    for now in pd.date_range(start, shock + AFTER_THE_SHOCK, freq=STEP):
        playback.write(feed_folder, now)
        yield now
