"""python benchmarks/watch.py [MINUTES]: the watcher's rounds over 30 simulated days.

With more than 5 MINUTES between rounds it ends sooner. Each forecast is then stored again for the
rounds that were skipped, so that the record still grows as it does in use.
"""

import os
import resource
import sys
import tempfile
import time
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as the command does

import pandas as pd

from ringcast.forecasting.live import WEEK, open_feed
from ringcast.watch.playback import Playback, simulated_playback
from ringcast.watch.store import Store
from ringcast.watch.watcher import EVERY, Watcher, watched

DAYS = 30
DAYS_IN_A_LINE = 5


class TwoSpacecraft(Playback):
    """As in NOAA's answers, half of the wind's rows are not active."""

    def rows(self, path: str, now: pd.Timestamp) -> list:
        if path == WEEK and now > first:  # it is not asked for again, and slow to write
            return []
        rows = super().rows(path, now)
        return rows + [row | {"active": False} for row in rows if "active" in row]


def store_skipped_forecasts(store: Store, every: pd.Timedelta) -> None:
    issued = store.value("SELECT max(issued) FROM forecasts WHERE target = 'dst'")
    with store.connection:
        for name in ("forecasts", "chances", "forecasts_by_then", "chances_by_then"):
            newest = f"SELECT * FROM {name} WHERE target IN ('dst', 'symh') AND issued = ?"
            rows = store.table(newest, issued)
            for earlier in pd.timedelta_range(EVERY, every - EVERY, freq=EVERY):
                store.add(name, rows.assign(issued=rows["issued"] - earlier))


every = pd.Timedelta(minutes=float(sys.argv[1])) if sys.argv[1:] else pd.Timedelta(EVERY)
simulated, _ = simulated_playback(7 + DAYS, seed=1)
playback = TwoSpacecraft(simulated.wind, simulated.index)
first = playback.wind.index[0] + pd.Timedelta(days=7)
with tempfile.TemporaryDirectory() as scratch, watched(Path(scratch, "watch"), True) as store:
    watcher = Watcher(store, open_feed(Path(scratch).as_uri()))
    for day in range(0, DAYS, DAYS_IN_A_LINE):
        start = first + pd.Timedelta(days=day)
        end = start + pd.Timedelta(days=DAYS_IN_A_LINE)
        seconds = []
        for now in pd.date_range(start, end, freq=every, inclusive="left"):
            playback.write(Path(scratch), now)
            started = time.perf_counter()
            if troubles := watcher.round(now):
                raise SystemExit(troubles[0])
            seconds.append(time.perf_counter() - started)
            store_skipped_forecasts(store, every)
        median, slow, slowest = pd.Series(seconds).quantile([0.5, 0.99, 1])
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
        record = store.path.stat().st_size / 1e6
        print(
            f"Days {day + 1}-{day + DAYS_IN_A_LINE}: median {median:.2f} s, 99% in {slow:.2f} s, "
            f"slowest {slowest:.2f} s; {memory:.0f} MB of memory, {record:.0f} MB of record",
            flush=True,
        )
