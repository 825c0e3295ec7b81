"""Train a small model of every method on simulated data, and store what it forecasts.

It imports the released code: see README.md.
"""

import shutil
import tempfile
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
from ringcast.config.source import settings_class
from ringcast.models.store import create_model, load_model, save_model
from ringcast.training import data_for

from ringcast.folds.splits import Fold
from ringcast.models.base import Task
from ringcast.series.cubes import image_references, write_cube
from ringcast.series.gaps import fill_gaps
from ringcast.series.physics import derive
from ringcast.simulate.weather import simulate
from ringcast.simulate.wind_files import with_gaps
from ringcast.windows import whole_days

OUT = Path(__file__).parent / "simulated/models"

FAMILY = {"learners": 3, "steps": 12, "window_hours": 4}
RECURRENT = {"method": "recurrent", "units": 4, "memory_hours": 12, "steps": 30, "starts": 2}
DROPOUT = {"recurrent_dropout": 0.5, "hidden_dropout": 0.5, "passes": 5}
RINGCAST = {
    "method": "ringcast",
    "units": 4,
    "steps": [40, 40],
    "trees": 5,
    "repeats": 1,
    "memory_hours": 48,
}
# A model comes after its parts.
DST_MODELS = {
    "persistence": {},
    "climatology": {},
    "burton": {},
    "ak1": {},
    "dst_now": {},
    "gbm": {"inputs": ["bz", "es"], "trees": 5, "column_share": 0.5},
    "dart": {"method": "gbm", "inputs": ["bz"], "trees": 12, "dart": True},
    "linear_elman": {"steps": 10},
    "recurrent_lstm": RECURRENT | {"cell": "lstm"},
    "recurrent_dropout": RECURRENT | DROPOUT | {"cell": "lstm"},
    "recurrent_elman": RECURRENT | {"cell": "elman", "scaling": "min_max"},
    "recurrent_gru": RECURRENT | {"cell": "gru"},
    "gru": {"units": 4, "steps": 20, "sigma_steps": 4},
    "boosted": {"rounds": 2, "steps": 3},
    "ann": FAMILY | {"units": [2, 6]},
    "svr": FAMILY | {"landmarks": 10},
    "lstm": FAMILY | {"units": [2, 4]},
    "bagging": {},
    "cme_catalogue": {},
    "cnn": {"size": 8, "channels": [2, 2, 2], "epochs": 1},
    "cnn_ls": {"method": "cnn_ensemble", "combine": "ls"},
    "cnn_svr": {"method": "cnn_ensemble", "combine": "svr"},
    "cnn_constant": {"method": "cnn_ensemble", "combine": "constant"},
    "cnn_single": {"method": "cnn_ensemble", "combine": "single"},
    "ringcast": RINGCAST,
    "ringcast_wind": RINGCAST | {"use_index": False},
}
SYMH_MODELS = {
    "persistence": {},
    "burton": {},
    "gbm": {"inputs": ["bz", "es"], "trees": 5},
    "gbm_wind": {"method": "gbm", "inputs": ["bz"], "trees": 5, "index_hours": 0},
    "ringcast": RINGCAST,
    "ringcast_wind": RINGCAST | {"use_index": False},
}
COMMON = {"gap_filling": "hold", "gap_limit_minutes": 360, "seed": 0, "threshold": -60}
DST_TASK = Task("dst", 60, [60, 180], at_l1=False, **COMMON)
SYMH_TASK = Task("symh", 5, [30, 60], at_l1=True, **COMMON)
FOLD = Fold(
    [whole_days(date(2001, 1, 10), date(2001, 3, 28))],
    [whole_days(date(2001, 4, 10), date(2001, 4, 28))],
    [whole_days(date(2001, 5, 10), date(2001, 6, 28))],
)
# cnn_svr stores most of its training rows, so it gets few.
SHORT_FOLD = Fold([whole_days(date(2001, 3, 10), date(2001, 3, 12))], FOLD.validation, FOLD.test)
NOT_WIND = ["dst", "symh", "images", "halo_speed", "partial_halo_speed"]


def prepare(measured):
    wind = measured.drop(columns=NOT_WIND, errors="ignore")
    filled = fill_gaps(wind, "hold", timedelta(hours=6))
    return derive(filled.join(measured.drop(columns=wind.columns)))


def with_gaps_near(measured, target, peak):
    """Gaps in the field, the plasma and the index, so that forecasts pass through each."""
    table = measured.copy()
    hour = timedelta(hours=1)
    table.loc[peak - 5 * hour : peak - 4 * hour, ["bz", "density"]] = np.nan
    table.loc[peak + 2 * hour : peak + 10 * hour, ["density", "speed", "temperature"]] = np.nan
    table.loc[peak + 4 * hour : peak + 5 * hour, target] = np.nan
    return table


def train(models, task, series, folder):
    trained = {}
    for name, case in models.items():
        settings = dict(case)
        method = settings.pop("method", name)
        parts = {part: trained[part] for part in settings_class(method)(**settings).parts()}
        trained[name] = create_model(method, settings, task, parts)
        fold = SHORT_FOLD if name == "cnn_svr" else FOLD
        trained[name].fit(data_for(trained[name], series, fold))
        save_model(trained[name], folder / name)


def store_forecasts(models, task, series, times, folder):
    tables = []
    for name in models:
        forecast = load_model(folder / name).predict(series, times)
        for column, values in forecast.items():
            table = pd.DataFrame(values.astype(float), times, map(str, task.leads_minutes))
            tables.append(table.assign(model=name, column=column))
    pd.concat(tables).to_parquet(folder / "forecasts.parquet", compression="zstd")


def make_dst(five_minutes, peak, scratch):
    folder = OUT / "dst"
    folder.mkdir(parents=True)
    random = np.random.default_rng(0)
    hourly = five_minutes.resample("h").mean().round(1).rename(columns={"symh": "dst"})
    hourly["bz_gse"] = hourly["bz"]
    for name in ("halo_speed", "partial_halo_speed"):
        hourly[name] = 1000.0 * (random.random(len(hourly)) < 0.02)
    series = prepare(with_gaps_near(hourly, "dst", peak))

    image_times = series.index[::3]
    images = random.random((len(image_times), 3, 8, 8), "float32")
    write_cube(scratch / "cube.nc", images, image_times)
    with_images = series.assign(images=image_references([scratch / "cube.nc"]))
    train(DST_MODELS, DST_TASK, with_images, folder)

    times = pd.date_range(peak - timedelta(hours=24), periods=48, freq="h")
    kept = series[times[0] - timedelta(days=6) : times[-1]]
    kept.to_parquet(folder / "inputs.parquet", compression="zstd")
    near = (image_times >= times[0] - timedelta(days=1)) & (image_times <= times[-1])
    write_cube(folder / "cube.nc", images[near], image_times[near])
    kept = kept.assign(images=image_references([folder / "cube.nc"]))
    store_forecasts(DST_MODELS, DST_TASK, kept, times, folder)


def make_symh(five_minutes, peak):
    folder = OUT / "symh"
    folder.mkdir(parents=True)
    series = prepare(with_gaps_near(five_minutes, "symh", peak))
    train(SYMH_MODELS, SYMH_TASK, series, folder)

    times = pd.date_range(peak - timedelta(hours=8), periods=48, freq="25min")
    kept = series[times[0] - timedelta(hours=56) : times[-1]]
    kept.to_parquet(folder / "inputs.parquet", compression="zstd")
    store_forecasts(SYMH_MODELS, SYMH_TASK, kept, times, folder)


def main():
    shutil.rmtree(OUT, ignore_errors=True)
    five_minutes = with_gaps(simulate(2001, 1, seed=1)[0], seed=1).round(2)[:"2001-06-30"]
    peak = five_minutes["symh"]["2001-05-20":"2001-06-20"].idxmin().floor("h")
    with tempfile.TemporaryDirectory() as scratch:
        make_dst(five_minutes, peak, Path(scratch))
    make_symh(five_minutes, peak)


if __name__ == "__main__":
    main()
