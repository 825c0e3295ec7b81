"""Training that diverges is an error, unless something valid is left to keep."""

import math
from datetime import date

import numpy as np
import pytest
import torch
from pydantic import ValidationError

from ringcast.errors import RingcastError
from ringcast.folds.splits import Fold
from ringcast.models.base import Task
from ringcast.models.neural.loop import train
from ringcast.models.neural.optimisers import Adam, RmsProp
from ringcast.series.images.cubes import image_references, write_cube
from ringcast.series.windows import whole_days
from ringcast.training.data import data_for
from ringcast.training.registry import method_module
from ringcast.training.store import create_model, load_model, save_model

pytestmark = pytest.mark.xdist_group("divergence")

FAMILY = {"learners": 2, "steps": 6, "window_hours": 4}
SMALL = {
    "ann": FAMILY,
    "boosted": {"rounds": 1, "steps": 3},
    "cnn": {"size": 8, "channels": [2, 2, 2], "epochs": 1},
    "gbm": {"inputs": ["bz"], "trees": 5},
    "gru": {"units": 4, "steps": 10, "sigma_steps": 4},
    "linear_elman": {"steps": 10},
    "lstm": FAMILY | {"units": [2, 4]},
    "recurrent": {"cell": "lstm", "units": 4, "memory_hours": 12, "steps": 10, "starts": 2},
    "ringcast": {"steps": [10, 10], "units": 8, "trees": 1, "repeats": 1, "memory_hours": 24},
    "svr": FAMILY | {"landmarks": 20},
}
TASK = Task("dst", 60, [60], at_l1=False, gap_filling="hold", gap_limit_minutes=360, seed=0)
FOLD = Fold(
    [whole_days(date(2001, 1, 10), date(2001, 3, 20))],
    [whole_days(date(2001, 4, 1), date(2001, 4, 20))],
    [whole_days(date(2001, 5, 1), date(2001, 5, 20))],
)
WILD_RATES = [1e3, 1e10, 1e30]
ADVICE = "Lower .*`learning_rate`"


@pytest.fixture(scope="module")
def series(hourly, prepare, tmp_path_factory):
    table = hourly[:"2001-05-31"]
    times = table.index[::6]
    cube = tmp_path_factory.mktemp("cubes") / "cube.nc"
    write_cube(cube, np.random.default_rng(0).random((len(times), 3, 8, 8), "float32"), times)
    return prepare(table.assign(images=image_references([cube])))


def fitted(method, series, parts=None, **settings):
    model = create_model(method, SMALL[method] | settings, TASK, parts)
    model.fit(data_for(model, series, FOLD))
    return model


def spoil_training(monkeypatch, number, rate):
    """Give this rate to one of the optimisers that are made from now on. The first is number 1."""
    made = []
    for kind in (Adam, RmsProp):

        def create(self, *arguments, original=kind.__init__, **options):
            original(self, *arguments, **options)
            made.append(self)
            if len(made) == number:
                self.rate = rate

        monkeypatch.setattr(kind, "__init__", create)


@pytest.mark.parametrize("rate", WILD_RATES)
@pytest.mark.parametrize(
    "method, settings, what",
    [
        ("ann", {}, "every learner"),
        ("lstm", {}, "every learner"),
        ("cnn", {}, "the network"),
        ("gbm", {}, "the trees"),
        ("gbm", {"dart": True}, "the trees"),
        ("gru", {}, "the index network"),
        ("recurrent", {"cell": "elman"}, "every start"),
        ("recurrent", {"cell": "gru"}, "every start"),
        ("recurrent", {"cell": "lstm"}, "every start"),
        ("ringcast", {}, "network"),
    ],
)
def test_a_wild_learning_rate_is_an_error(method, settings, what, rate, series):
    with pytest.raises(RingcastError, match=f"diverged .*{what}.*{ADVICE}"):
        fitted(method, series, learning_rate=rate, **settings)


@pytest.mark.parametrize("rate", WILD_RATES)
@pytest.mark.parametrize("method", ["linear_elman", "svr"])
def test_methods_with_a_fixed_rate_are_guarded_too(method, rate, series, monkeypatch):
    monkeypatch.setattr(f"{method_module(method)}.LEARNING_RATE", rate)
    with pytest.raises(RingcastError, match="diverged"):
        fitted(method, series)


@pytest.mark.parametrize("rate", WILD_RATES)
def test_the_sigma_network_alone_may_diverge(rate, series, monkeypatch):
    spoil_training(monkeypatch, 2, rate)
    with pytest.raises(RingcastError, match="diverged for the σ network"):
        fitted("gru", series)


@pytest.mark.parametrize("rate", WILD_RATES)
@pytest.mark.parametrize("head", [1, 2, 4], ids=["sigma", "change", "final_sigma"])
def test_one_boosted_head_may_diverge(head, rate, series, monkeypatch):
    gru = fitted("gru", series)
    spoil_training(monkeypatch, head, rate)
    with pytest.raises(RingcastError, match="diverged for a member"):
        fitted("boosted", series, {"gru": gru})


def test_trees_diverge_above_a_rate_of_two(series):
    fitted("gbm", series, learning_rate=1.9)
    with pytest.raises(RingcastError, match="diverged for the trees"):
        fitted("gbm", series, learning_rate=2.2)


@pytest.mark.parametrize("rate", [1e39, math.inf, math.nan])
@pytest.mark.parametrize("method", ["ann", "cnn", "gbm", "gru", "lstm", "recurrent"])
def test_a_rate_beyond_float32_is_refused_in_the_settings(method, rate):
    with pytest.raises(ValidationError, match="learning_rate"):
        create_model(method, SMALL[method] | {"learning_rate": rate}, TASK)


@pytest.mark.parametrize("method", ["cnn", "gbm", "gru", "lstm", "recurrent", "ringcast"])
def test_learning_nothing_is_not_divergence(method, series, caplog):
    fitted(method, series, learning_rate=1e-30)
    assert "diverged" not in caplog.text


def test_a_learner_that_diverges_is_left_out(series, monkeypatch, caplog, tmp_path):
    spoil_training(monkeypatch, 1, 1e30)
    save_model(fitted("lstm", series), tmp_path / "model")
    model = load_model(tmp_path / "model")
    assert [learner.label for learner in model.kept()] == ["lstm, 4 units"]
    assert "diverged for lstm, 2 units" in caplog.text
    assert "left out" in caplog.text
    assert np.isfinite(model.predict(series, series.index[-5:])["q95"]).all()


def test_a_start_that_diverges_is_left_out(series, monkeypatch, caplog):
    times = series.index[-5:]
    first_start = fitted("recurrent", series, starts=1).point(series, times)
    spoil_training(monkeypatch, 2, 1e30)
    assert (fitted("recurrent", series).point(series, times) == first_start).all()
    assert "diverged for start 2" in caplog.text
    assert "left out" in caplog.text


def train_on_script(script, validated):
    """Train a bias through these losses, of which the first is the untrained network's.

    Returns the bias that is kept, and the bias at each validation."""
    network = torch.nn.Linear(1, 1)
    biases = []

    def validate():
        biases.append(network.bias.item())
        return torch.tensor(script[len(biases) - 1])

    steps = len(script) - 1 if validated else len(script)
    slope = network.bias.sum
    losses = (slope() - slope().detach() + loss for loss in script)
    optimiser = Adam([network.bias], 0.1)
    train(network, losses, validate if validated else None, optimiser, steps, checks=steps)
    return network.bias.item(), biases


@pytest.mark.parametrize("blown_up", [math.nan, math.inf, 1e6])
class TestALossThatBlowsUp:
    def test_an_earlier_good_check_is_kept(self, blown_up, caplog):
        kept, biases = train_on_script([3.0, 2.0, 1.0, blown_up], validated=True)
        assert kept == biases[2] != biases[3]
        assert "at check 3" in caplog.text
        assert "weights of check 2" in caplog.text

    def test_an_earlier_check_no_better_than_untrained_is_not(self, blown_up):
        with pytest.raises(RingcastError, match="check 2.* loss .*from 3 to"):
            train_on_script([3.0, 4.0, blown_up], validated=True)

    def test_without_validation_nothing_vouches_for_earlier_weights(self, blown_up):
        with pytest.raises(RingcastError, match="check 3.* loss .*from 3 to"):
            train_on_script([3.0, 1.0, blown_up], validated=False)

    @pytest.mark.parametrize("validated", [True, False])
    def test_training_may_recover(self, blown_up, validated, caplog):
        train_on_script([3.0, blown_up, 1.0], validated)
        assert "keeps the weights" in caplog.text


def test_a_quiet_first_batch_sets_no_low_bar(caplog):
    train_on_script([0.001, 2.0, 0.5], validated=False)
    assert "diverged" not in caplog.text


@pytest.mark.parametrize("validated", [True, False])
@pytest.mark.parametrize("weight", [math.nan, math.inf, 1e5], ids=["nan", "inf", "over_float16"])
def test_wild_weights_are_refused_though_the_loss_falls(weight, validated):
    network = torch.nn.Linear(1, 1)
    torch.nn.init.constant_(network.weight, weight)

    def loss():
        return (network.bias.sum() - 2) ** 2 + 0 * network.weight.nan_to_num().sum()

    optimiser = Adam(network.parameters(), 0.1)
    with pytest.raises(RingcastError, match="a weight had reached"):
        train(network, iter(loss, None), loss if validated else None, optimiser, 10)
