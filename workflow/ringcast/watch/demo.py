"""The demo: a simulated storm, played at speed from a folder."""

import logging
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

import pandas as pd

from ringcast.simulate.cme_reports import records_of
from ringcast.simulate.one_storm import SHOCK, simulate_storm
from ringcast.watch.playback import Playback, by_the_minute
from ringcast.watch.store import Store, text_of

SEED = 1
STEP = timedelta(minutes=30)  # of the storm, in each round
PAUSE = timedelta(seconds=2)  # from one round to the next
START = (SHOCK - timedelta(hours=4)).floor(STEP)
END = (SHOCK + timedelta(hours=48)).floor(STEP)

log = logging.getLogger(__name__)


def demo_playback(seed: int = SEED) -> Playback:
    table, eruption = simulate_storm(seed)
    cmes = records_of([eruption], pd.DatetimeIndex(table.index), seed)
    return Playback(by_the_minute(table), table["symh"], cmes=cmes)


def play_storm(feed_folder: Path, store: Store) -> Iterator[pd.Timestamp]:
    """Yield the time of each round, after writing the feed as it is then into the folder."""
    playback = demo_playback()
    for now in pd.date_range(_first_moment(store), END, freq=STEP):
        playback.write(feed_folder, now)
        with store.connection:
            store.remember("demo at", text_of(now))
        yield now


def _first_moment(store: Store) -> pd.Timestamp:
    """Resume a demo that was stopped. One that is over, or was another storm's, is left alone."""
    last = pd.Timestamp(store.recall("demo at"))
    if START <= last < END:
        log.warning("The demo goes on from where it was stopped, at %s UTC.", f"{last:%H:%M}")
        return last + STEP
    if store.value("SELECT count(*) FROM dst"):
        message = "%s holds a finished demo. To play it again, name another folder, or delete that."
        log.warning(message, store.path.parent)
        return END + STEP
    return START
