"""The method of Hu et al. (2022): its equations, its network, and what it learns."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
import torch

from fitting import task
from ringcast.folds.splits import Fold
from ringcast.methods.images import network
from ringcast.methods.images.cnn import Cnn, class_balanced_loss
from ringcast.methods.images.image_sets import ImageSets
from ringcast.methods.images.members import R1, R2, least_squares_weights
from ringcast.methods.images.ranks import cccdf
from ringcast.methods.images.settings import CnnSettings
from ringcast.series.images.cubes import INSTRUMENTS, has_images, image_references, write_cube
from ringcast.series.windows import whole_days
from ringcast.training.data import data_for
from ringcast.training.store import create_model, load_model, save_model

TASK = task(1560, step_minutes=120)
FOLD = Fold(
    *(
        [whole_days(date(2001, *a), date(2001, *b))]
        for a, b in [((1, 1), (3, 31)), ((4, 5), (5, 5)), ((5, 10), (6, 10))]
    )
)
INFORMATIVE = [3, 8]  # the outputs for 32 and 42 h


def test_cccdf_is_a_half_at_the_threshold():
    ranks = cccdf(np.array([-300, -150, -100, -50, 0.0]), np.linspace(-200, 0, 2001), -100)
    assert ranks == pytest.approx([1, 0.75, 0.5, 0.25, 0], abs=2e-3)


def test_the_loss_weighs_classes_equally():
    target = torch.tensor([[0.6]] + [[0.4]] * 20)
    storm = target > 0.5
    off_in_the_storm = class_balanced_loss(target.where(~storm, target + 0.1), target).item()
    off_in_the_quiet = class_balanced_loss(target.where(storm, target + 0.1), target).item()
    expected = 0.1**2 * np.cos(0.9 * np.pi * 0.1)
    assert off_in_the_storm == pytest.approx(expected, rel=1e-4)
    assert off_in_the_quiet == pytest.approx(expected, rel=2e-3)


def test_eq_17_is_the_minimum_of_eq_11():
    random = np.random.default_rng(0)
    p = random.random((200, 4))
    target = random.random(200) ** 3
    storm = target >= 0.5
    q = np.where(storm, 1 / storm.mean(), 1 / (~storm).mean())

    def cost(weights):
        return q @ (target - p @ weights) ** 2 + R1 * weights.sum() + R2 * weights @ weights

    best = least_squares_weights(p, target)
    nearby = best + random.normal(0, 1e-5, (20, 4))
    assert cost(best) <= min(map(cost, nearby))


def test_eq_3_weighs_each_output():
    target = torch.full((4, 2), 0.25)
    output = target + torch.tensor([0.1, 0.2])
    first, second = (class_balanced_loss(output, target, w).item() for w in torch.eye(2))
    assert second == pytest.approx(4 * first, rel=1e-4)
    assert class_balanced_loss(output, target).item() == pytest.approx((first + second) / 2)


@pytest.mark.parametrize("size", [64, 256])
def test_the_network_is_the_authors_and_forecasts_in_single_precision(monkeypatch, size):
    torch.manual_seed(0)
    cnn = network.Network(CnnSettings(size=size), outputs=12).eval()
    assert cnn.layers[-1].weight.numel() == 64 * 8 * 8 * 12 and cnn.layers[-2].p == 0.6
    images = torch.randn(5, 3, size, size)
    values = images
    for convolution, normalisation in zip(cnn.layers[0:12:4], cnn.layers[1:12:4], strict=True):
        values = torch.max_pool2d(normalisation(convolution(values)).relu(), 2)
    values = torch.nn.functional.avg_pool2d(values, size // 64)
    monkeypatch.setattr(network, "has_bfloat16", lambda device: True)
    torch.testing.assert_close(cnn(images), cnn.layers[-1](values.flatten(1)).sigmoid())


@pytest.fixture(scope="module")
def series(tmp_path_factory):
    """Simulated: each step's Dst is a new draw, which the images of 32 and 42 h before show."""
    random = np.random.default_rng(0)
    times = pd.date_range("2001-01-01", "2001-06-20", freq="2h", unit="ns")
    dst = pd.Series(-random.exponential(55, len(times)), times)
    cube = random.normal(0, 0.1, (len(times), 3, 8, 8)).astype("float32")
    for channel, output in enumerate(INFORMATIVE):
        cube[:, channel] += dst.shift(-13 - output).fillna(0).to_numpy()[:, None, None] / 200
    path = tmp_path_factory.mktemp("cube") / "cube.nc"
    write_cube(path, cube, times)
    table = pd.DataFrame({"dst": dst, "images": image_references([path])})
    table.attrs = {"cubes": ["its checksum"]}
    return table


def trained(series, method, settings, **parts):
    model = create_model(method, settings, TASK, parts)
    model.fit(data_for(model, series, FOLD))
    return model


def trained_cnn(series, rounds):
    settings = {"size": 8, "channels": [8, 8, 16], "dropout": 0.1, "learning_rate": 0.01}
    return trained(series, "cnn", settings | {"epochs": 9, "rounds": rounds})


@pytest.fixture(scope="module")
def cnn(series):
    return trained_cnn(series, rounds=3)


def rows_to_test(series):
    return series[FOLD.test[0].start : FOLD.test[0].end].index


@pytest.mark.slow
def test_the_rounds_move_the_weights_to_the_lead_times_that_carry_signal(series, cnn):
    assert cnn.w.sum() == pytest.approx(1) and cnn.w[0, INFORMATIVE].sum() > 0.8
    times = rows_to_test(series)
    errors = []
    for each in (cnn, trained_cnn(series, rounds=1)):
        ranks = each.rank(TASK.targets(series, times))
        errors.append(np.mean((each.members(series, times)[0][:, INFORMATIVE] - ranks) ** 2))
    assert errors[0] < 0.8 * errors[1]
    ensemble = trained(series, "cnn_ensemble", {"combine": "ls"}, cnn=cnn)
    alarm = ensemble.predict(series, times)["alarm"]
    event = TASK.targets(series, times) <= -100
    assert alarm[event].mean() - alarm[~event].mean() > 0.8


@pytest.mark.slow
@pytest.mark.parametrize("fit_on, trusted", [("training", 0), ("held_out", 3)])
def test_only_the_held_out_ensemble_sees_through_a_member_that_memorised_its_rows(
    series, cnn, monkeypatch, fit_on, trusted
):
    def members(self, series, times):
        rank = self.rank(TASK.targets(series, times))
        p = np.random.default_rng(0).random((len(times), 12))
        p[:, [3]] = rank + 0.2 * (p[:, [3]] - 0.5)
        p[:, [0]] = np.where((times <= FOLD.train[0].end)[:, None], rank, p[:, [0]])
        return p[None]

    monkeypatch.setattr(Cnn, "members", members)
    ensemble = trained(series, "cnn_ensemble", {"combine": "ls", "fit_on": fit_on}, cnn=cnn)
    assert np.argmax(ensemble.fitted[0]["weights"]) == trusted


@pytest.mark.slow
def test_stored_outputs_spare_the_network_unless_the_cubes_have_changed(series, cnn, tmp_path):
    times = rows_to_test(series)
    expected = cnn.outputs(series, times)
    save_model(cnn, tmp_path / "first")
    model = load_model(tmp_path / "first")
    model.store_outputs(series["images"], series.attrs["cubes"])
    save_model(model, tmp_path / "second")
    model = load_model(tmp_path / "second")
    runs = []
    model.network.register_forward_hook(lambda *_: runs.append(1))
    assert model.outputs(series, times) == pytest.approx(expected, abs=1e-6) and not runs
    rebuilt = series.copy()
    rebuilt.attrs = {"cubes": ["another checksum"]}
    assert model.outputs(rebuilt, times) == pytest.approx(expected, abs=1e-6) and runs


def test_held_images_are_those_of_the_cube_and_are_not_read_again(series, monkeypatch):
    references = series["images"].to_numpy()[:100]
    image_sets = ImageSets(INSTRUMENTS, 8, "cpu:0")  # which stands in for a GPU
    expected = image_sets[references[::-7]]
    image_sets.hold(references)
    monkeypatch.delattr("ringcast.methods.images.image_sets.load_images")
    torch.testing.assert_close(image_sets[references[::-7]], expected, atol=0, rtol=0)


def test_a_row_has_images_if_any_of_its_twelve_members_has():
    times = pd.date_range("2001-01-01", periods=15, freq="2h")
    images = pd.Series({times[1]: "cube#0"}).reindex(times)
    assert has_images(images, times).tolist() == [False] + [True] * 12 + [False] * 2
