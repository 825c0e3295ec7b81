"""The method sklearn: any regressor, stored so that loading it runs no foreign code."""

import json
import os

import numpy as np
import pytest
import skops.io
from sklearn.preprocessing import FunctionTransformer

from ringcast.errors import RingcastError
from ringcast.methods.estimators.settings import SklearnSettings
from ringcast.models.base import Task
from ringcast.planning.config.load import validated
from ringcast.training import contract
from ringcast.training.contract import Trial
from ringcast.training.store import load_model, save_model
from ringcast.training.trial_data import trial_data

TASK = Task("dst", 60, [60, 180], False, "hold", 360, seed=0)


def trial_of(estimator="sklearn.linear_model.Ridge", **keys):
    keys = {"estimator": estimator, "inputs": ["dst", "es"], "history_hours": 3} | keys
    return Trial(TASK, trial_data(TASK, ["flux"]), {"it": ("sklearn", SklearnSettings(**keys))})


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize(
    "estimator, parameters",
    [
        ("sklearn.ensemble.RandomForestRegressor", {"n_estimators": 3}),
        ("sklearn.ensemble.HistGradientBoostingRegressor", {"max_iter": 3}),
        ("sklearn.ensemble.GradientBoostingRegressor", {"n_estimators": 3, "subsample": 0.5}),
        ("sklearn.neighbors.KNeighborsRegressor", {}),
        ("sklearn.neural_network.MLPRegressor", {"hidden_layer_sizes": [4], "max_iter": 3}),
        ("sklearn.svm.SVR", {"C": "1e-1"}),
        ("sklearn.cross_decomposition.PLSRegression", {}),
        ("xgboost.XGBRegressor", {"n_estimators": 3, "subsample": 0.5}),
    ],
)
def test_it_reloads_and_repeats(estimator, parameters):
    trial = trial_of(estimator, parameters=parameters)
    contract.reloads(trial, "it")
    contract.repeats_with_a_seed(trial, "it")


def test_it_finds_a_linear_law_at_each_lead_time():
    trial = trial_of("sklearn.linear_model.LinearRegression", inputs=["flux"], history_hours=3)
    measured = trial.data.measured
    measured["flux"] = measured["flux"].fillna(1.5)
    measured["dst"] = 7 - 40 * measured["flux"].shift(3)
    forecast = trial.forecast(trial.model("it"))["forecast"]
    assert forecast == pytest.approx(TASK.targets(measured, trial.data.times), abs=0.01)


@pytest.mark.parametrize(
    "keys, message",
    [
        ({"estimator": "sklearn.linear_model.Rige"}, "no estimator sklearn.linear_model.Rige"),
        ({"estimator": "sklearn.linear_model.LogisticRegression"}, "Logistic.*not a regressor"),
        ({"parameters": {"alfa": 1}}, "Cannot train sklearn.linear_model.Ridge: .*'alfa'"),
        ({"parameters": {"alpha": -1}}, "Cannot train sklearn.linear_model.Ridge: .*'alpha'"),
    ],
)
def test_a_mistake_gets_one_message(keys, message):
    with pytest.raises(RingcastError, match=message):
        trial_of(**keys).train("it")


def test_an_estimator_is_of_a_known_library():
    with pytest.raises(RingcastError, match="models.mine.estimator: give the full name"):
        validated(SklearnSettings, {"estimator": "Ridge", "inputs": ["dst"]}, "models.mine")


def test_a_stored_file_that_names_foreign_code_is_not_loaded(tmp_path):
    save_model(trial_of().model("it"), tmp_path / "model")
    about = json.loads((tmp_path / "model/model.json").read_text())
    assert about["settings"]["history_hours"] == 3
    skops.io.dump([FunctionTransformer(os.getcwd)], tmp_path / "model/estimators.skops")
    with pytest.raises(RingcastError, match="estimators.skops names .*getcwd.* not loaded"):
        load_model(tmp_path / "model")


def test_a_gap_takes_the_step_before_it():
    trial = trial_of()
    model = trial.model("it")
    series = trial.data.series()
    time = trial.data.times[:1]
    series.loc[time, "dst"] = np.nan
    (window,) = model.windows(series, time)
    assert window[-1, 0] == window[-2, 0] != 0
