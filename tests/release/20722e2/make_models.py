"""Train a small model of every method on simulated data, and store what it forecasts.

It imports the released code: see ../README.md.
"""

import shutil
import tempfile
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

import ringcast
from ringcast.folds.splits import Fold
from ringcast.model_runs.store import create_model, load_model, save_model
from ringcast.model_runs.training import data_for
from ringcast.models.base import Task
from ringcast.planning.methods import settings_class
from ringcast.series.cubes import image_references, write_cube
from ringcast.series.gaps import fill_gaps
from ringcast.series.kinds import CME_CLASSES, WIND
from ringcast.series.physics import derive
from ringcast.series.realtime import with_hourly
from ringcast.simulate.weather import simulate
from ringcast.simulate.wind_files import with_gaps
from ringcast.windows import whole_days

HERE = Path(__file__).parent
OUT = HERE / "simulated"
HOUR = timedelta(hours=1)

FAMILY = {"learners": 3, "steps": 12, "window_hours": 4}
RECURRENT = {"method": "recurrent", "units": 4, "memory_hours": 12, "steps": 30, "starts": 1}
STEADY = {"optimiser": "soap", "gate_penalty": 0.01, "favour_storms": True, "calendar": False}
SMALL = {"units": 4, "trees": 5, "repeats": 1}
RINGCAST = SMALL | {"method": "ringcast", "steps": [40, 40], "memory_hours": 48}
# A model comes after its parts.
DST_MODELS = {
    "persistence": {},
    "climatology": {},
    "burton": {},
    "ak1": {},
    "dst_now": {},
    "cme_catalogue": {},
    "gbm": {"inputs": ["bz", "es_vx"], "trees": 5},
    "linear_elman": {"steps": 10},
    "recurrent_lstm": RECURRENT | {"cell": "lstm", "hidden_dropout": 0.5, "passes": 5},
    "recurrent_steady": RECURRENT | STEADY | {"cell": "gru"},
    "gru": {"units": 4, "steps": 20, "sigma_steps": 4},
    "boosted": {"rounds": 2, "steps": 3},
    "boosted_full": {"units": 4, "layers": 1, "rounds": 2, "steps": 20, "sigma_steps": 4},
    "ann": FAMILY | {"units": [2, 6]},
    "svr": FAMILY | {"landmarks": 10},
    "lstm": FAMILY | {"units": [2, 4]},
    "bagging": {},
    "cnn": {"size": 8, "channels": [2, 2, 2], "epochs": 1},
    "cnn_ls": {"method": "cnn_ensemble", "combine": "ls"},
    "ringcast": RINGCAST,
    "ringcast_wind": RINGCAST | {"use_index": False},
    "ringcast_outlook": {"penalties": [30], "inner_folds": 2},
}
SYMH_MODELS = {"ringcast": RINGCAST}
REALTIME_MODELS = {
    "last_dst": {},
    "archive_way": RINGCAST | {"method": "archive_way", "memory_hours": 24},
    "ringcast_realtime": SMALL | {"steps": 60},
}
DST = Task("dst", 60, [60, 180], False, "hold", 360, seed=0, threshold=-60)
SYMH = replace(DST, target="symh", step_minutes=5, leads_minutes=[30, 60], at_l1=True)
DST_IN_REAL_TIME = replace(SYMH, target="dst", leads_minutes=[0, 120])
FOLD = Fold(
    [whole_days(date(2001, 1, 10), date(2001, 3, 28))],
    [whole_days(date(2001, 4, 10), date(2001, 4, 28))],
    [whole_days(date(2001, 5, 10), date(2001, 6, 28))],
)


def prepare(measured):
    wind = measured.filter([*WIND, "bz_gse"])
    filled = fill_gaps(wind, "hold", 6 * HOUR)
    return derive(filled.join(measured.drop(columns=wind.columns)))


def make(name, models, task, series, times, past, with_images=lambda table: table):
    folder = OUT / "models" / name
    folder.mkdir(parents=True, exist_ok=True)
    kept = series[times[0] - past : times[-1]].drop(columns="images", errors="ignore")
    kept.to_parquet(folder / "inputs.parquet", compression="zstd")
    trained = {}
    tables = []
    for model, case in models.items():
        settings = dict(case)
        method = settings.pop("method", model)
        parts = {part: trained[part] for part in settings_class(method)(**settings).parts()}
        trained[model] = create_model(method, settings, task, parts)
        trained[model].fit(data_for(trained[model], series, FOLD))
        save_model(trained[model], folder / model)
        for column, values in load_model(folder / model).predict(with_images(kept), times).items():
            table = pd.DataFrame(values.astype(float), times, map(str, task.leads_minutes))
            tables.append(table.assign(model=model, column=column))
    pd.concat(tables).to_parquet(folder / "forecasts.parquet", compression="zstd")


def make_dst(hourly, peak, scratch):
    random = np.random.default_rng(0)
    hourly = hourly.assign(bz_gse=hourly["bz"])
    for name in CME_CLASSES:
        is_launch = random.random(len(hourly)) < 0.02
        hourly[f"{name}_speed"] = is_launch * random.integers(400, 2000, len(hourly)).astype(float)
        hourly[f"{name}_west"] = is_launch * random.uniform(-1, 1, len(hourly)).round(1)
    times = pd.date_range(peak - 24 * HOUR, periods=48, freq="h")
    image_times = hourly.index[::3]
    images = random.random((len(image_times), 3, 8, 8), "float32")
    is_near = (image_times >= times[0] - 24 * HOUR) & (image_times <= times[-1])
    cube = OUT / "models/dst/cube.nc"
    write_cube(cube, images[is_near], image_times[is_near])
    write_cube(scratch / "cube.nc", images, image_times)
    series = prepare(hourly).assign(images=image_references([scratch / "cube.nc"]))

    def with_images(table):
        return table.assign(images=image_references([cube]))

    make("dst", DST_MODELS, DST, series, times, timedelta(days=29), with_images)


def make_replays():
    """From the measurements that the first release stored."""
    measured = pd.read_parquet(HERE.parent / "simulated/forecast/measurements.parquet")
    (OUT / "forecast").mkdir()
    for index in ("dst", "symh"):
        model = OUT / f"models/{index}_realtime/ringcast_realtime"
        table = ringcast.forecast(
            measured, model=model, replay=True, index_delay=90, threshold=-200
        )
        table.tail(120).to_parquet(OUT / f"forecast/{index}_replay.parquet", compression="zstd")


def main():
    for name in ("models", "forecast"):
        shutil.rmtree(OUT / name, ignore_errors=True)
    measured = with_gaps(simulate(2001, 1, seed=1)[0], seed=1).round(1)[:"2001-06-30"]
    peak = measured["symh"]["2001-05-20":"2001-06-20"].idxmin().floor("h")
    measured.loc[peak - 5 * HOUR : peak - 4 * HOUR, ["bz", "density"]] = np.nan
    measured.loc[peak + 2 * HOUR : peak + 10 * HOUR, ["density", "speed", "temperature"]] = np.nan
    measured.loc[peak + 4 * HOUR : peak + 5 * HOUR, "symh"] = np.nan
    hourly = measured.resample("h").mean().round(1).rename(columns={"symh": "dst"})
    with tempfile.TemporaryDirectory() as scratch:
        make_dst(hourly, peak, Path(scratch))
    times = pd.date_range(peak - 8 * HOUR, periods=48, freq="25min")
    make("symh", SYMH_MODELS, SYMH, prepare(measured), times, 24 * HOUR)
    feed = with_hourly(prepare(measured), hourly)
    make("dst_realtime", REALTIME_MODELS, DST_IN_REAL_TIME, feed, times, 48 * HOUR)
    make("symh_realtime", REALTIME_MODELS, SYMH, feed, times, 48 * HOUR)
    make_replays()


if __name__ == "__main__":
    main()
