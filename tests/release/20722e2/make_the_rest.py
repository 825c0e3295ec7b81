"""Store a watcher's record and the results of study.yaml.

It imports the released code: see ../README.md.
"""

import shutil
import sqlite3
import tempfile
from contextlib import chdir, closing
from pathlib import Path

import pandas as pd

from ringcast.cli import main as command
from ringcast.simulate.archive import write_archive
from ringcast.watch.collect import open_feed
from ringcast.watch.folder import watched
from ringcast.watch.notify import Notifier
from ringcast.watch.playback import simulated_playback
from ringcast.watch.watcher import Watcher

HERE = Path(__file__).parent.resolve()
OUT = HERE / "simulated"
WIND_FROM = "2001-01-23 15:00"
ROUNDS = pd.date_range("2001-01-23 22:10", "2001-01-24 03:10", freq="h")
STUDY_FILES = [
    "results/pinned_*/*.*",
    "results/pinned_*/forecasts/*",
    "results/report/*/summary.json",
]


def make_watch(scratch):
    """Six rounds into a storm, with its alert."""
    playback, _ = simulated_playback(days=30, seed=1)
    playback.wind = playback.wind[WIND_FROM:]
    with watched(scratch / "watch") as store:
        feed = open_feed(f"{(scratch / 'feed').as_uri()}/")
        watcher = Watcher(store, feed, notifier=Notifier(["true"]))
        for now in ROUNDS:
            playback.write(scratch / "feed", now)
            assert watcher.round(now) == []
    with closing(sqlite3.connect(scratch / "watch/watch.sqlite")) as record:
        assert record.execute("SELECT count(*) FROM alerts").fetchone()[0] > 0
    (OUT / "watch").mkdir()
    for name in ("watch.sqlite", "latest.json"):
        shutil.copy(scratch / "watch" / name, OUT / "watch")


def make_studies(scratch):
    write_archive(scratch / "archive", images=False)
    shutil.copy(HERE.parent / "storms.tsv", scratch)
    config = ["--configfile", str(HERE / "study.yaml"), "--config", "mirror=archive"]
    with chdir(scratch):
        assert command(["run", "pinned_realtime", "pinned_random", *config]) == 0
    for pattern in STUDY_FILES:
        for path in scratch.glob(pattern):
            if path.name != "provenance.json":  # which names this machine's folders
                kept = OUT / "study" / path.relative_to(scratch)
                kept.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(path, kept)


def main():
    for name in ("watch", "study"):
        shutil.rmtree(OUT / name, ignore_errors=True)
    with tempfile.TemporaryDirectory() as scratch:
        make_watch(Path(scratch))
        make_studies(Path(scratch))


if __name__ == "__main__":
    main()
