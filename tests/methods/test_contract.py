"""What every method must do: be causal, reload, repeat with a seed, and survive gaps."""

from dataclasses import replace
from datetime import date
from itertools import product

import pandas as pd
import pytest
import torch

from ringcast.errors import RingcastError
from ringcast.models.base import Task
from ringcast.series.kinds import SERIES
from ringcast.series.windows import whole_days
from ringcast.training import contract
from ringcast.training.contract import Trial, difference
from ringcast.training.data import data_for
from ringcast.training.registry import can_use_gpu, method_names, settings_class
from ringcast.training.store import load_model, save_model
from ringcast.training.trial_data import CUTS, add_images, trial_data

pytestmark = pytest.mark.xdist_group("contract")

FAMILY = {"learners": 3, "steps": 12, "window_hours": 4}
RECURRENT = {"method": "recurrent", "units": 4, "memory_hours": 12, "steps": 10, "starts": 2}
RINGCAST = {"method": "ringcast", "steps": [20, 20], "trees": 5, "repeats": 1, "memory_hours": 48}
CASES = {
    "gbm": {"inputs": ["bz", "es"], "trees": 5, "column_share": 0.5},
    "gbm_exogenous": {"method": "gbm", "inputs": ["newell", "ae"], "trees": 5},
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
    "ringcast_exogenous": RINGCAST | {"inputs": ["kp", "ey_vx", "bx", "flux"]},
    "sklearn": {"estimator": "sklearn.linear_model.SGDRegressor", "inputs": ["dst", "es", "kp"]},
}
# The families' usual inputs have bz_gse, which the series from L1 lacks.
CASES_AT_L1 = CASES | {
    name: CASES[name] | {"inputs": ["b", "bz", "speed", "pressure"]}
    for name in ("ann", "svr", "lstm")
}
CASES_AT_L1["sklearn"] = CASES["sklearn"] | {"inputs": ["symh", "newell"], "history_hours": 1}
REALTIME_CASES = {
    "last_dst": {},
    "archive_way": RINGCAST | {"method": "archive_way"},
    "ringcast_realtime": {"steps": 20, "trees": 5, "repeats": 1, "units": 16},
}
NAMES = sorted({*CASES, *method_names()} - {*REALTIME_CASES, "ringcast_three_days", "ringcast_kp"})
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
KP = replace(DST, target="kp", leads_minutes=[0, 180], threshold=5)


def entries(cases):
    found = {}
    for name in {*NAMES, *cases}:
        settings = dict((CASES | cases).get(name, {}))
        method = settings.pop("method", name)
        found[name] = method, settings_class(method)(**settings)
    return found


def runs_at_l1(name):
    _, settings = entries(CASES_AT_L1)[name]
    has_inputs = set(settings.columns()) <= {*SERIES["ace_5min"].columns, "flux"}
    return has_inputs and all(runs_at_l1(part) for part in settings.parts())


@pytest.fixture(scope="module")
def dst(tmp_path_factory):
    """Hourly, with the solar wind at the Earth, and with images and CMEs."""
    data = trial_data(DST, ["flux"])
    add_images(data, 8, tmp_path_factory.mktemp("cubes"))
    return Trial(DST, data, entries(CASES))


@pytest.fixture(scope="module")
def symh():
    """Every five minutes, with the solar wind at L1."""
    return Trial(SYMH, trial_data(SYMH, ["flux"]), entries(CASES_AT_L1))


def in_real_time(task):
    return Trial(task, trial_data(task, in_real_time=True), entries(REALTIME_CASES))


@pytest.fixture(scope="module")
def dst_realtime():
    return in_real_time(replace(SYMH, target="dst", leads_minutes=[0, 120]))


@pytest.fixture(scope="module")
def symh_realtime():
    return in_real_time(SYMH)


@pytest.fixture(scope="module")
def three_days():
    task = replace(DST, target="lowest_dst", step_minutes=360, leads_minutes=[1440, 2880])
    return Trial(task, trial_data(task), entries({"ringcast_three_days": {}}))


@pytest.fixture(scope="module")
def kp_three_days():
    task = replace(KP, target="highest_kp", step_minutes=360, leads_minutes=[1440, 2880])
    return Trial(task, trial_data(task), entries({"ringcast_three_days": {}}))


@pytest.fixture(scope="module")
def kp():
    cases = {
        "ringcast_kp": REALTIME_CASES["ringcast_realtime"],
        "sklearn": CASES["sklearn"] | {"inputs": ["kp", "es"]},
    }
    return Trial(KP, trial_data(KP), entries(cases))


@pytest.fixture
def trial(request):
    return request.getfixturevalue(request.param)


@pytest.mark.parametrize(
    "trial, name",
    [("dst", name) for name in NAMES]
    + [("symh", name) for name in NAMES if runs_at_l1(name)]
    + list(product(["dst_realtime", "symh_realtime"], REALTIME_CASES))
    + list(product(["three_days", "kp_three_days"], ["ringcast_three_days"]))
    + list(product(["kp"], ["persistence", "sklearn", "gbm", "gru", "ringcast_kp"])),
    indirect=["trial"],
)
class TestEveryModel:
    def test_later_data_change_nothing(self, trial, name):
        contract.sees_no_future(trial, name)
        model = trial.model(name)
        changed = trial.data.changed_after(trial.data.times[CUTS[0]])
        if name != "climatology":  # so the check could have failed
            assert difference(trial.forecast(model), trial.forecast(model, changed), tolerance=0)

    @pytest.mark.parametrize("check", ["rows", "history", "reload"])
    def test_it_keeps_to(self, trial, name, check):
        contract.CHECKS[check](trial, name)


@pytest.mark.parametrize(
    "trial, name",
    [*product(["dst"], NAMES), ("symh_realtime", "ringcast_realtime"), ("kp", "ringcast_kp")],
    indirect=["trial"],
)
def test_a_seed_repeats_it(trial, name):
    contract.repeats_with_a_seed(trial, name)


@pytest.mark.parametrize("name", REALTIME_CASES)
@pytest.mark.parametrize("trial", ["dst_realtime", "symh_realtime"], indirect=True)
def test_in_real_time_an_index_is_unseen_until_it_is_published(trial, name):
    model = trial.model(name)
    series = trial.data.series()
    newest_bin = pd.DatetimeIndex(["2001-02-10 10:20"])  # so it is 10:25

    def with_dst_from(time):
        dst = series["dst"].mask(series.index >= time, -300)
        return model.predict(series.assign(dst=dst, symh=-300), newest_bin)

    before = model.predict(series, newest_bin)
    assert not difference(before, with_dst_from("2001-02-10 09:00"), tolerance=0)
    if (name, trial.task.target) != ("archive_way", "symh"):  # which reads only the solar wind
        assert (before["forecast"] != with_dst_from("2001-02-10 08:00")["forecast"]).all()


def test_the_hourly_years_are_purged_of_the_test_storms(dst_realtime):
    whole = whole_days(date(2001, 1, 1), date(2001, 2, 12))
    fold = dst_realtime.data.fold._replace(train=[whole])
    data = data_for(dst_realtime.model("ringcast_realtime"), dst_realtime.data.series(), fold)
    assert data.series["hourly_bz"]["2001-02-03":].notna().any()
    assert data.series["2001-02-05":].empty
    assert data.times.max() < pd.Timestamp("2001-02-04 22:00")


def test_the_models_of_the_symh_studies_are_tested_at_l1():
    assert all(map(runs_at_l1, ["persistence", "burton", "gbm", "ringcast", "ringcast_wind"]))


@pytest.mark.parametrize("name", ["ringcast", "ringcast_exogenous"])
@pytest.mark.parametrize("trial", ["dst", "symh"], indirect=True)
def test_ringcast_undoes_linear_gap_filling(trial, name):
    model = trial.model(name)
    held = model.predict(trial.data.series(method="hold"), trial.data.times)
    bridged = model.predict(trial.data.series(method="linear"), trial.data.times)
    assert not difference(held, bridged, tolerance=0)


@pytest.mark.parametrize("column", ["kp", "flux", "vx", "bx"])
def test_ringcast_reads_its_exogenous_inputs(dst, column):
    model = dst.model("ringcast_exogenous")
    doubled = dst.data.measured.assign(**{column: 2 * dst.data.measured[column]})
    assert difference(dst.forecast(model), dst.forecast(model, doubled))


def test_an_unknown_format_version_is_refused_by_name(dst, tmp_path):
    save_model(dst.model("persistence"), tmp_path / "model")
    path = tmp_path / "model/model.json"
    path.write_text(path.read_text().replace('"format_version": 1', '"format_version": 99'))
    with pytest.raises(RingcastError, match="model.json .*version 99"):
        load_model(tmp_path / "model")


GPU = "cuda" if torch.cuda.is_available() else "mps" if torch.backends.mps.is_available() else None
ON_A_GPU = [name for name, (method, _) in entries(CASES).items() if can_use_gpu(method, "training")]


@pytest.mark.skipif(not GPU, reason="needs a GPU")
@pytest.mark.parametrize(
    "trial, name",
    [("dst", name) for name in sorted([*ON_A_GPU, "cnn_ensemble"])]
    + [("dst_realtime", "ringcast_realtime")],
    indirect=["trial"],
)
def test_a_network_trains_on_a_gpu_and_loads_on_either_device(trial, name, tmp_path):
    trial = Trial(replace(trial.task, device=GPU), trial.data, trial.entries)
    expected = trial.forecast(trial.model(name))
    column = "forecast" if "forecast" in expected else "probability"
    save_model(trial.model(name), tmp_path / "model")
    for device in (GPU, "cpu"):
        model = load_model(tmp_path / "model", device=device)
        assert all(each.task.device == device for each in (model, *model.parts.values()))
        assert trial.forecast(model)[column] == pytest.approx(expected[column], rel=0.01, abs=0.05)
