"""Store models and a watcher's record, from simulated data.

It imports the released code: see ../README.md.
"""

import shutil
import tempfile
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pandas as pd

import ringcast
from ringcast.forecasting.live import open_feed
from ringcast.model_runs.store import create_model, load_model, save_model
from ringcast.model_runs.training import data_for
from ringcast.model_runs.trial_data import trial_data
from ringcast.models.base import Task
from ringcast.watch.alerts import Notifier
from ringcast.watch.playback import simulated_playback
from ringcast.watch.watcher import Watcher, watched

HERE = Path(__file__).parent.resolve()
OUT = HERE / "simulated"
WIND_FROM = "2001-01-23 15:00"
ROUNDS = pd.date_range("2001-01-23 22:10", "2001-01-24 03:10", freq="h")

SMALL = {"units": 4, "trees": 5, "repeats": 1}
LAGGED = {"method": "sklearn", "inputs": ["dst", "es", "kp"], "history_hours": 3}
TREES = {"estimator": "xgboost.XGBRegressor", "parameters": {"n_estimators": 3, "max_depth": 2}}
# `ringcast` and `ringcast_realtime` store more than at 20722e2, so they are pinned again.
DST_MODELS = {
    "ridge": LAGGED | {"estimator": "sklearn.linear_model.Ridge"},
    "xgboost": LAGGED | TREES,
    "ringcast": SMALL | {"steps": [40, 40], "memory_hours": 48},
}
REALTIME_MODELS = {"ringcast_realtime": SMALL | {"steps": 60}}
DST = Task("dst", 60, [60, 180], False, "hold", 360, seed=0, threshold=-60)
DST_IN_REAL_TIME = replace(DST, step_minutes=5, leads_minutes=[0, 120], at_l1=True)
DAYS = replace(DST, target="lowest_dst", step_minutes=360, leads_minutes=[1440, 2880, 4320])


def make_models(name, models, task, data):
    folder = OUT / "models" / name
    folder.mkdir(parents=True)
    series = data.series()
    times = data.times[:48]
    kept = series[times[0] - timedelta(days=2) : times[-1]]
    kept.to_parquet(folder / "inputs.parquet", compression="zstd")
    tables = []
    for model, case in models.items():
        settings = dict(case)
        trained = create_model(settings.pop("method", model), settings, task)
        trained.fit(data_for(trained, series, data.fold))
        save_model(trained, folder / model)
        for column, values in load_model(folder / model).predict(kept, times).items():
            table = pd.DataFrame(values.astype(float), times, map(str, task.leads_minutes))
            tables.append(table.assign(model=model, column=column))
    pd.concat(tables).to_parquet(folder / "forecasts.parquet", compression="zstd")


def make_forecasts():
    """By stored models, from the first release's measurements, with a field beyond their range."""
    measured = pd.read_parquet(HERE.parent / "simulated/forecast/measurements.parquet")
    measured.loc["2001-05-23 16:00":, ["b", "bx", "by", "bz"]] *= [3, 3, 3, -3]
    (OUT / "forecast").mkdir()
    measured.tail(576).to_parquet(OUT / "forecast/northward.parquet", compression="zstd")
    models = {"dst/ringcast": "history", "dst_realtime/ringcast_realtime": "replay"}
    for model, mode in models.items():
        table = ringcast.forecast(measured.tail(576), model=OUT / "models" / model, **{mode: True})
        table.tail(24).to_parquet(OUT / f"forecast/{mode}.parquet", compression="zstd")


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
        assert store.value("SELECT count(*) FROM alerts") > 0
    (OUT / "watch").mkdir()
    for name in ("watch.sqlite", "latest.json"):
        shutil.copy(scratch / "watch" / name, OUT / "watch")


def main():
    shutil.rmtree(OUT, ignore_errors=True)
    make_models("dst", DST_MODELS, DST, trial_data(DST))
    feed = trial_data(replace(DST_IN_REAL_TIME, target="symh"), in_real_time=True)
    make_models("dst_realtime", REALTIME_MODELS, DST_IN_REAL_TIME, feed)
    make_models("three_days", {"ringcast_three_days": {}}, DAYS, trial_data(DAYS))
    make_forecasts()
    with tempfile.TemporaryDirectory() as scratch:
        make_watch(Path(scratch))


if __name__ == "__main__":
    main()
