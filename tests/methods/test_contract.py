"""What every method must do: be causal, reload, repeat with a seed, and survive gaps."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import product

import numpy as np
import pandas as pd
import pytest

from ringcast.errors import RingcastError
from ringcast.folds.splits import Fold
from ringcast.model_runs.registry import method_names, settings_class
from ringcast.model_runs.store import create_model, load_model, save_model
from ringcast.model_runs.training import data_for
from ringcast.models.base import Task
from ringcast.series.cubes import image_references, write_cube
from ringcast.series.kinds import CME_CLASSES, SERIES
from ringcast.series.realtime import with_hourly
from ringcast.windows import whole_days

pytestmark = pytest.mark.xdist_group("contract")

FAMILY = {"learners": 3, "steps": 12, "window_hours": 4}
RECURRENT = {"method": "recurrent", "units": 4, "memory_hours": 12, "steps": 10, "starts": 2}
RINGCAST = {"method": "ringcast", "steps": [20, 20], "trees": 5, "repeats": 1, "memory_hours": 48}
CASES = {
    "gbm": {"inputs": ["bz", "es"], "trees": 5, "column_share": 0.5},
    "dart": {"method": "gbm", "inputs": ["bz"], "trees": 12, "dart": True},
    "linear_elman": {"steps": 10},
    "recurrent": RECURRENT
    | {"cell": "lstm", "recurrent_dropout": 0.5, "hidden_dropout": 0.5, "passes": 5},
    "elman": RECURRENT | {"cell": "elman", "scaling": "min_max"},
    "recurrent_gru": RECURRENT | {"cell": "gru"},
    "steady_gru": RECURRENT
    | {"cell": "gru", "optimiser": "soap", "gate_penalty": 0.01, "favour_storms": True}
    | {"calendar": False, "target_sigmas": 40},
    "gru": {"units": 4, "steps": 10, "sigma_steps": 4},
    "boosted": {"rounds": 2, "steps": 3},
    "boosted_full": {"units": 4, "rounds": 2, "steps": 10, "sigma_steps": 4},
    "ann": FAMILY,
    "svr": FAMILY | {"landmarks": 20},
    "lstm": FAMILY | {"units": [2, 4]},
    "cnn": {"size": 8, "channels": [2, 2, 2], "epochs": 1},
    "cnn_ensemble": {"combine": "ls"},
    "cnn_svr": {"method": "cnn_ensemble", "combine": "svr"},
    "ringcast_outlook": {"penalties": [30], "inner_folds": 2},
    "ringcast": RINGCAST,
    "ringcast_wind": RINGCAST | {"use_index": False},
}
# The families' usual inputs have bz_gse, which the series from L1 lacks.
CASES_AT_L1 = CASES | {
    name: CASES[name] | {"inputs": ["b", "bz", "speed", "pressure"]}
    for name in ("ann", "svr", "lstm")
}
REALTIME_CASES = {
    "last_dst": {},
    "archive_way": RINGCAST | {"method": "archive_way"},
    "ringcast_realtime": {"steps": 20, "trees": 5, "repeats": 1, "units": 16},
}
NAMES = sorted({*CASES, *method_names()} - set(REALTIME_CASES))
DST = Task(
    "dst",
    step_minutes=60,
    leads_minutes=[60, 180],
    at_l1=False,
    gap_filling="hold",
    gap_limit_minutes=360,
    seed=0,
    threshold=-60,
)
SYMH = replace(DST, target="symh", step_minutes=5, leads_minutes=[30, 120], at_l1=True)
FORECASTS = 150
CUT = 70  # the last forecast whose data stay the same


@dataclass
class Study:
    """A task with its measurements, on which each case is trained once."""

    task: Task
    cases: dict
    measured: pd.DataFrame
    fold: Fold
    times: pd.DatetimeIndex  # of the forecasts
    prepare: Callable
    models: dict = field(default_factory=dict)

    def series(self, measured=None, method="hold"):
        measured = self.measured if measured is None else measured
        # `prepare` knows the index, which is never filled, by the name dst.
        series = self.prepare(measured.rename(columns={self.task.target: "dst"}), method)
        return series.rename(columns={"dst": self.task.target})

    def train(self, name):
        method, settings = method_and_settings(name, self.cases)
        parts = {part: self.model(part) for part in settings.parts()}
        model = create_model(method, settings.model_dump(), self.task, parts)
        model.fit(data_for(model, self.series(), self.fold))
        return model

    def model(self, name):
        if name not in self.models:
            self.models[name] = self.train(name)
        return self.models[name]

    def forecast(self, model, measured=None):
        return model.predict(self.series(measured), self.times)


def method_and_settings(name, cases):
    settings = dict(cases.get(name, {}))
    method = settings.pop("method", name)
    return method, settings_class(method)(**settings)


def runs_at_l1(name):
    _, settings = method_and_settings(name, CASES_AT_L1)
    has_inputs = set(settings.columns()) <= set(SERIES["ace_5min"].columns)
    return has_inputs and all(runs_at_l1(part) for part in settings.parts())


def days(first, last):
    return [whole_days(date.fromisoformat(first), date.fromisoformat(last))]


def with_gap_across_the_cut(table, times):
    table = table.copy()
    table.loc[times[CUT - 1 : CUT + 2], ["bz", "density"]] = np.nan
    return table


@pytest.fixture(scope="module")
def dst(hourly, prepare, tmp_path_factory):
    """Hourly, with the wind at the Earth, and with images and CMEs."""
    table = hourly[:"2001-06-10"]
    random = np.random.default_rng(0)
    cube = tmp_path_factory.mktemp("cubes") / "cube.nc"
    write_cube(cube, random.random((len(table[::3]), 3, 8, 8), "float32"), table.index[::3])
    cmes = {}
    for name in CME_CLASSES:
        is_launch = random.random(len(table)) < 0.01
        cmes[f"{name}_speed"] = np.where(is_launch, 1000.0, 0.0)
        cmes[f"{name}_west"] = np.where(is_launch, 0.5, 0.0)
    table = table.assign(images=image_references([cube]), **cmes)
    fold = Fold(
        train=days("2001-01-10", "2001-03-28"),
        validation=days("2001-04-10", "2001-04-28"),
        test=days("2001-05-10", "2001-05-28"),
    )
    times = pd.date_range("2001-05-20", periods=FORECASTS, freq=DST.step)
    return Study(DST, CASES, with_gap_across_the_cut(table, times), fold, times, prepare)


@pytest.fixture(scope="module")
def symh(five_minutes, prepare):
    """Every five minutes, with the wind at L1."""
    table = five_minutes[:"2001-02-12"].copy()
    fold = Fold(
        train=days("2001-01-06", "2001-01-19"),
        validation=days("2001-01-22", "2001-01-25"),
        test=days("2001-02-05", "2001-02-12"),
    )
    times = pd.date_range("2001-02-10", periods=FORECASTS, freq=SYMH.step)
    # A wind so fast that what reaches the Earth within either lead has yet to pass L1
    table.loc[times, "speed"] = np.linspace(900, 1100, FORECASTS)
    return Study(SYMH, CASES_AT_L1, with_gap_across_the_cut(table, times), fold, times, prepare)


@dataclass
class RealtimeStudy(Study):
    """Its measurements have both indices, and the hourly wind too."""

    def series(self, measured=None, method="hold"):
        measured = self.measured if measured is None else measured
        hourly = measured.resample("h").mean().rename(columns={"symh": "dst"})
        five_minutes = self.prepare(measured.rename(columns={"symh": "dst"}), method)
        return with_hourly(five_minutes.rename(columns={"dst": "symh"}), hourly)


def in_real_time(symh, **task):
    fold = symh.fold._replace(validation=[])
    task = replace(SYMH, **task)
    return RealtimeStudy(task, REALTIME_CASES, symh.measured, fold, symh.times, symh.prepare)


@pytest.fixture(scope="module")
def dst_realtime(symh):
    return in_real_time(symh, target="dst", leads_minutes=[0, 120])


@pytest.fixture(scope="module")
def symh_realtime(symh):
    return in_real_time(symh)


@pytest.fixture
def study(request):
    return request.getfixturevalue(request.param)


def assert_same(one, other, rows=slice(None), tolerance=0):
    assert one.keys() == other.keys()
    for column in one:
        np.testing.assert_allclose(
            one[column][rows].astype(float),
            other[column][rows].astype(float),
            atol=tolerance,
            rtol=0,
        )


@pytest.mark.parametrize(
    "study, name",
    [("dst", name) for name in NAMES]
    + [("symh", name) for name in NAMES if runs_at_l1(name)]
    + list(product(["dst_realtime", "symh_realtime"], REALTIME_CASES)),
    indirect=["study"],
)
class TestEveryModel:
    def test_later_data_change_nothing(self, study, name):
        measured = study.measured
        later = measured.index > study.times[CUT]
        changed = measured.copy()
        changed.loc[later] = measured[later][::-1].set_axis(measured.index[later])
        before = study.forecast(study.model(name))
        after = study.forecast(study.model(name), changed)
        assert_same(before, after, rows=slice(CUT + 1))
        if name != "climatology":
            assert any((before[column] != after[column]).any() for column in before)

    def test_it_looks_no_further_back_than_it_says(self, study, name):
        model = study.model(name)
        series = study.series()
        time = study.times[100:101]
        recent = series[time[0] - model.history :]
        assert_same(model.predict(series, time), model.predict(recent, time), tolerance=1e-3)

    def test_it_reloads(self, study, name, tmp_path):
        save_model(study.model(name), tmp_path / "model")
        reloaded = load_model(tmp_path / "model")
        assert_same(study.forecast(study.model(name)), study.forecast(reloaded))
        assert {path.suffix for path in tmp_path.rglob("*.*")} <= {".json", ".safetensors", ".ubj"}

    def test_it_forecasts_through_a_blackout(self, study, name):
        before_blackout = study.measured.index.to_series() < study.times[5]
        forecast = study.forecast(study.model(name), study.measured.where(before_blackout, axis=0))
        for values in forecast.values():
            assert values.shape == (FORECASTS, 2)
            assert np.isfinite(values).all()
        assert np.all(forecast.get("q05", 0) <= forecast.get("q95", 0))


@pytest.mark.parametrize("name", NAMES)
def test_a_seed_repeats_it(dst, name):
    assert_same(dst.forecast(dst.model(name)), dst.forecast(dst.train(name)))


def test_a_seed_repeats_the_real_time_model(symh_realtime):
    once = symh_realtime.model("ringcast_realtime")
    again = symh_realtime.train("ringcast_realtime")
    assert_same(symh_realtime.forecast(once), symh_realtime.forecast(again))


@pytest.mark.parametrize("name", REALTIME_CASES)
@pytest.mark.parametrize("study", ["dst_realtime", "symh_realtime"], indirect=True)
def test_in_real_time_an_index_is_unseen_until_it_is_published(study, name):
    model = study.model(name)
    series = study.series()
    newest_bin = pd.DatetimeIndex(["2001-02-10 10:20"])  # so it is 10:25

    def with_dst_from(time):
        dst = series["dst"].mask(series.index >= time, -300)
        return model.predict(series.assign(dst=dst, symh=-300), newest_bin)

    before = model.predict(series, newest_bin)
    assert_same(before, with_dst_from("2001-02-10 09:00"))
    if (name, study.task.target) != ("archive_way", "symh"):  # which is of the wind alone
        assert (before["forecast"] != with_dst_from("2001-02-10 08:00")["forecast"]).all()


def test_the_hourly_years_are_purged_of_the_test_storms(dst_realtime):
    fold = dst_realtime.fold._replace(train=days("2001-01-01", "2001-02-12"))
    data = data_for(dst_realtime.model("ringcast_realtime"), dst_realtime.series(), fold)
    assert data.series["hourly_bz"]["2001-02-03":].notna().any()
    assert data.series["2001-02-05":].empty
    assert data.times.max() < pd.Timestamp("2001-02-04 22:00")


def test_the_models_of_the_symh_studies_are_tested_at_l1():
    assert all(map(runs_at_l1, ["persistence", "burton", "gbm", "ringcast", "ringcast_wind"]))


@pytest.mark.parametrize("study", ["dst", "symh"], indirect=True)
def test_ringcast_undoes_linear_gap_filling(study):
    model = study.model("ringcast")
    held = model.predict(study.series(method="hold"), study.times)
    bridged = model.predict(study.series(method="linear"), study.times)
    assert_same(held, bridged)


def test_an_unknown_format_version_is_refused_by_name(dst, tmp_path):
    save_model(dst.model("persistence"), tmp_path / "model")
    path = tmp_path / "model/model.json"
    path.write_text(path.read_text().replace('"format_version": 1', '"format_version": 99'))
    with pytest.raises(RingcastError, match="model.json has format version 99"):
        load_model(tmp_path / "model")
