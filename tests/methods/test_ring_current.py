"""The parts of the model `ringcast`: its features, its learners and its file."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import torch
from safetensors.numpy import load_file, save_file

import ringcast
from fitting import task
from ringcast.errors import RingcastError
from ringcast.folds.purge import TrainingData
from ringcast.methods.ring_current.features import mixed_rows
from ringcast.methods.ring_current.network import Inputs, Networks, forward, inputs_from, layers
from ringcast.methods.ring_current.training import (
    COMPONENT_SIZE,
    _picked,
    fit_whitening,
    whitening_map,
)
from ringcast.methods.ring_current.trees import (
    PARAMETERS,
    PENALTY,
    fit_ridge,
    grow_trees,
    sum_of_trees,
)
from ringcast.models.base import Task
from ringcast.series.windows import Window
from ringcast.training.store import create_model, load_model, save_model

SHIPPED = Path(ringcast.__file__).parent / "shipped"
SHIPPED_NAMES = ["dst", "dst_wind", "symh", "symh_wind"]
NOW = pd.Timestamp("2001-06-21 06:00")
HOUR = pd.Timedelta(hours=1)
WIND = {"b": 10.0, "by": 6.0, "bz": -8.0, "speed": 500.0, "density": 4.0, "temperature": 1e5}


def untrained(target, step_minutes, at_l1=False):
    task = Task(target, step_minutes, [2 * step_minutes], at_l1, "hold", 360, seed=0)
    return create_model("ringcast", {"memory_hours": 48}, task)


def steady(model):
    """Three days of constant solar wind and index, up to NOW."""
    times = pd.date_range(NOW - 72 * HOUR, NOW, freq=model.task.step)
    return pd.DataFrame({**WIND, model.task.target: -50.0}, times)


def hours_ago(series):
    return (NOW - series.index) / HOUR


def assert_features(model, series, expected):
    found = model.features(series, pd.DatetimeIndex([NOW])).loc[NOW]
    assert found[list(expected)].to_dict() == pytest.approx(expected, rel=1e-3, abs=1e-6)


@pytest.mark.parametrize("name", SHIPPED_NAMES)
def test_each_input_of_a_shipped_model_has_a_name_of_its_own(name):
    model = load_model(SHIPPED / name)
    names = model.feature_order
    assert len(set(names)) == len(names) == model.networks.first.shape[1]
    assert list(model.features(steady(model), pd.DatetimeIndex([NOW]))) == names


def test_the_names_line_up_with_the_stored_weights():
    model = load_model(SHIPPED / "dst")
    means = dict(zip(model.feature_order, model.scaling.mean, strict=True))
    assert 400 < means["speed"] < 460
    assert 400 < means["speed_mean_60h"] < 460
    assert -20 < means["dst"] < -10


def test_features_of_a_steady_solar_wind():
    model = untrained("dst", 60)
    root_pressure = (1.6726e-6 * 4 * 500**2) ** 0.5
    decay_hours = 2.4 * np.exp(9.74 / (4.69 + 4))
    expected = {
        "es": 4,
        "root_es": 2,
        "es_mean_24h": 4,
        "newell": 500 ** (4 / 3) * 10 ** (2 / 3) * 0.9 ** (4 / 3),  # sin²(θ/2) = 0.9
        "root_pressure": root_pressure,
        "root_density": 2,
        "bz_variability_90min": 0,
        "day_sin": 1,
        "half_day_cos": -1,
        "dst": -50,
        "decay_under_es": (-50 - 7.26 * root_pressure + 11) / decay_hours,
    }
    assert_features(model, steady(model), expected)


def test_features_of_a_falling_index_and_a_turning_imf():
    model = untrained("dst", 60)
    series = steady(model)
    series["dst"] = -100 + 2 * hours_ago(series)
    series.loc[NOW, "bz"] = 2
    newest_weight = 1 - np.exp(-1 / 4)
    expected = {
        "dst": -100,
        "dst_3h_ago_minus_now": 6,
        "dst_min_12h_minus_now": 0,
        "dst_max_12h_minus_now": 22,
        "dst_variability_3h": 2,
        "dst_daily_variation_in_2h": np.arcsinh(-1),
        "bz": 2,
        "bz_1h_ago": -8,
        "bz_mean_4h": -8 + 10 * newest_weight,
    }
    assert_features(model, series, expected)


def test_features_of_the_solar_wind_on_its_way_from_l1():
    model = untrained("symh", 5, at_l1=True)
    series = steady(model)  # at 500 km/s, it takes 50 minutes
    series["bz"] = 60 * hours_ago(series)
    expected = {
        "bz_10min_ago": 10,
        "bz_arrived_30min_ago": 80,
        "bz_arriving_now": 50,
        "bz_arriving_in_45min": 5,
        "bz_arriving_in_1h": 0,  # not yet measured, so the newest
    }
    assert_features(model, series, expected)


def test_features_in_a_gap_are_held_and_then_quiet():
    model = untrained("dst", 60)
    series = steady(model)
    series.loc[NOW - 5 * HOUR :, "speed"] = np.nan
    series.loc[NOW - 6 * HOUR :, "density"] = np.nan
    expected = {"speed": 500, "speed_measured": 0, "root_density": 5**0.5, "bz_measured": 1}
    assert_features(model, series, expected)


def test_features_on_a_grid_coarser_than_their_windows():
    model = untrained("dst", 360)
    assert_features(model, steady(model), {"dst": -50, "dst_min_3h_minus_now": 0})


@pytest.mark.parametrize("leads", [1, 3])
def test_the_ridge_penalises_the_intercept_too_and_works_in_float64(leads):
    random = np.random.default_rng(0)
    # Nearly collinear, as the averages of one quantity are
    features = (random.normal(size=(400, 1)) + random.normal(0, 0.01, (400, 6))).astype("float32")
    changes = (5 + features[:, :leads]).astype("float32")
    changes[0, 0] = np.nan

    design = np.column_stack([features[1:], np.ones(399)])
    normal = design.T @ design / 399 + PENALTY * np.eye(7)
    expected = np.linalg.solve(normal, design.T @ changes[1:] / 399)
    np.testing.assert_allclose(fit_ridge(features, changes), expected, rtol=2e-7)


def test_the_ridge_needs_a_row_with_every_target():
    with pytest.raises(RingcastError, match="observed at every lead"):
        fit_ridge(np.ones((2, 3)), np.array([[1, np.nan], [np.nan, 1]]))


def collinear(random, rows, features):
    """Columns that differ little, as the averages of one quantity do."""
    shared = random.normal(size=(rows, 1))
    return (shared + random.normal(0, 0.1, (rows, features))).astype("float32")


def test_whitened_components_are_uncorrelated_and_of_one_size():
    values = collinear(np.random.default_rng(0), rows=500, features=6)
    components = values @ whitening_map(values, components=6, floor=0)
    mean_products = components.T @ components / 500
    np.testing.assert_allclose(mean_products, COMPONENT_SIZE**2 * np.eye(6), atol=0.01)


def test_whitening_keeps_the_largest_components_and_damps_those_near_the_floor():
    values = np.diag([3.0, 0, 1, 0.5]) * 2  # the mean squares are 9, 0, 1 and 0.25
    expected = np.zeros((4, 2))
    expected[2, 0] = COMPONENT_SIZE / np.sqrt(1 + 1)
    expected[0, 1] = COMPONENT_SIZE / np.sqrt(9 + 1)
    np.testing.assert_allclose(abs(whitening_map(values, 2, floor=1)), expected, atol=1e-6)


def test_whitening_bears_constant_features_and_refuses_non_finite_ones():
    assert np.isfinite(whitening_map(np.zeros((3, 5)), 8, floor=0.3)).all()
    with pytest.raises(RingcastError, match="not finite.* outliers"):
        whitening_map(np.full((3, 5), np.nan), 8, floor=0.3)


def test_networks_that_absorb_the_whitening_give_the_same_from_the_features():
    random = np.random.default_rng(0)
    features = collinear(random, rows=900, features=150).reshape(3, 300, 150)
    whitening = fit_whitening(features[0])
    state, terms = whitening.components(features)
    shapes = layers(state.shape[2], terms.shape[2], units=8, leads=2).values()
    networks = Networks(*(random.normal(0, 0.1, (4, each.inputs, each.outputs)) for each in shapes))

    from_components = forward(networks, Inputs(state[2], terms[2]))
    from_features = forward(whitening.absorbed_by(networks), inputs_from(features[2]))
    np.testing.assert_allclose(from_features, from_components, atol=1e-5)


def test_a_batch_is_picked_as_plain_indexing_would():
    table = torch.arange(3 * 5 * 2.0).reshape(3, 5, 2)
    versions = torch.tensor([2, 0, 1])
    rows = torch.tensor([[4, 0, 0], [1, 3, 4]])
    assert torch.equal(_picked(table, versions, rows), table[versions, rows])


def test_the_mixed_rows_are_every_whole_one_and_a_few_of_each_other_version():
    versions, rows = mixed_rows(20, versions=4)
    assert (100 * versions + rows).tolist() == [*range(20), 100, 111, 205, 216, 302, 313]


def test_trees_learn_from_every_row_when_a_few_place_the_bins(monkeypatch):
    monkeypatch.setitem(PARAMETERS, "subsample", 1)
    features = np.repeat([0, 1], 500).astype("float32")[:, None]
    residuals = 10 * features
    for_bins = features[::250]
    residuals[::250] = np.nan  # so nothing can be learned from those rows
    trees = grow_trees(features, residuals, 150, seed=0, threads=1, rows_for_bins=for_bins)
    assert sum_of_trees(trees, for_bins).ravel() == pytest.approx([0, 0, 10, 10], abs=0.01)


def test_a_fit_on_thinned_rows_learns_a_response_to_the_imf_of_one_step():
    task = Task("symh", 5, [5], False, "hold", 360, seed=0)
    settings = {"memory_hours": 24, "repeats": 1, "steps": (150, 150), "trees": 2}
    model = create_model("ringcast", settings, task)
    times = pd.date_range(NOW, periods=6500, freq=task.step)
    series = pd.DataFrame(WIND, times)
    series["bz"] = np.random.default_rng(0).normal(0, 5, len(times))
    series["symh"] = 2 * series["bz"].shift(1)
    train = times[300:6000]
    test = times[6100:-1]

    model.fit(TrainingData(series[:6001], train, times[:0], [Window(train[0], train[-1])]))
    errors = model.point(series, test) - task.targets(series, test)
    assert np.sqrt(np.mean(errors**2)) < 1  # of a spread of 10 nT


@pytest.mark.slow
def test_calm_rows_between_the_storms_do_not_narrow_the_intervals_in_them():
    """Those rows have no out-of-fold prediction, so they cannot tell how large an error is."""
    model = create_model("ringcast", {"memory_hours": 24, "repeats": 1, "trees": 2}, task(60))
    times = pd.date_range(NOW, periods=15000, freq="h")
    is_stormy = np.arange(len(times)) % 500 >= 350
    series = pd.DataFrame(WIND, times).assign(bz=np.where(is_stormy, -20.0, 0))
    series["dst"] = np.where(is_stormy, np.random.default_rng(0).normal(0, 20, len(times)), 0)
    storms = [Window(times[row], times[row + 149], str(row)) for row in range(350, 5000, 500)]
    train = times[:5000]

    model.fit(TrainingData(series[:5000], train, times[:0], [*storms, Window(*train[[0, -1]])]))

    test = times[5000:-1][is_stormy[5000:-1]]
    forecast = model.predict(series, test)
    observed = model.task.targets(series, test)
    is_covered = (forecast["q05"] <= observed) & (observed <= forecast["q95"])
    assert is_covered.mean() == pytest.approx(0.9, abs=0.05)


def test_a_shipped_model_is_saved_as_it_was_stored(tmp_path):
    save_model(load_model(SHIPPED / "symh"), tmp_path / "model")
    stored = load_file(SHIPPED / "symh/weights.safetensors")
    saved = load_file(tmp_path / "model/weights.safetensors")
    assert saved.keys() == stored.keys()
    for name in stored:
        np.testing.assert_array_equal(saved[name], stored[name], strict=True)


def test_weights_are_known_by_their_names_not_their_dtype(tmp_path):
    shipped = load_model(SHIPPED / "dst")
    save_model(shipped, tmp_path / "model")
    path = tmp_path / "model/weights.safetensors"
    stored = load_file(path)
    save_file(stored | {"first": stored["first"].astype("float32")}, path)

    series = steady(shipped)
    forecast = load_model(tmp_path / "model").point(series, series.index)
    np.testing.assert_array_equal(forecast, shipped.point(series, series.index))


def test_a_file_that_lacks_a_weight_is_refused_on_loading(tmp_path):
    save_model(load_model(SHIPPED / "dst"), tmp_path / "model")
    path = tmp_path / "model/weights.safetensors"
    stored = load_file(path)
    del stored["rates"]
    save_file(stored, path)
    with pytest.raises(RingcastError, match="model is damaged .*rates"):
        load_model(tmp_path / "model")
