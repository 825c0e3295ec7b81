"""What every method must do: be causal, reload, repeat with a seed, and survive gaps."""

from datetime import date
from functools import cache

import numpy as np
import pandas as pd
import pytest

from ringcast.errors import RingcastError
from ringcast.folds.splits import Fold
from ringcast.model_runs.store import create_model, load_model, save_model
from ringcast.model_runs.training import data_for
from ringcast.models.base import Task
from ringcast.planning.methods import method_names, settings_class
from ringcast.series.cubes import image_references, write_cube
from ringcast.windows import whole_days

pytestmark = pytest.mark.xdist_group("contract")

FAMILY = {"learners": 3, "steps": 12, "window_hours": 4}
RECURRENT = {"method": "recurrent", "units": 4, "memory_hours": 12, "steps": 10, "starts": 2}
CASES = {
    "gbm": {"inputs": ["bz", "es"], "trees": 5, "column_share": 0.5},
    "dart": {"method": "gbm", "inputs": ["bz"], "trees": 12, "dart": True},
    "linear_elman": {"steps": 10},
    "recurrent": RECURRENT
    | {"cell": "lstm", "recurrent_dropout": 0.5, "hidden_dropout": 0.5, "passes": 5},
    "elman": RECURRENT | {"cell": "elman", "scaling": "min_max"},
    "recurrent_gru": RECURRENT | {"cell": "gru"},
    "gru": {"units": 4, "steps": 10, "sigma_steps": 4},
    "boosted": {"rounds": 2, "steps": 3},
    "ann": FAMILY,
    "svr": FAMILY | {"landmarks": 20},
    "lstm": FAMILY | {"units": [2, 4]},
    "cnn": {"size": 8, "channels": [2, 2, 2], "epochs": 1},
    "cnn_ensemble": {"combine": "ls"},
    "cnn_svr": {"method": "cnn_ensemble", "combine": "svr"},
    "ringcast": {"steps": [20, 20], "trees": 5, "repeats": 1, "memory_hours": 48},
    "ringcast_wind": {
        "method": "ringcast",
        "steps": [20, 20],
        "trees": 5,
        "repeats": 1,
        "memory_hours": 48,
        "use_index": False,
    },
}
NAMES = sorted({*CASES, *method_names()})
TASK = Task(
    "dst",
    60,
    [60, 180],
    at_l1=False,
    gap_filling="hold",
    gap_limit_minutes=360,
    seed=0,
    threshold=-60,
)
FOLD = Fold(
    *(
        [whole_days(date(2001, first, 10), date(2001, last, 28))]
        for first, last in ((1, 3), (4, 4), (5, 5))
    )
)
TIMES = pd.date_range("2001-05-20", periods=150, freq="h")
CUT = TIMES[70]


@pytest.fixture(scope="module")
def measured(hourly, tmp_path_factory):
    table, random = hourly[:"2001-06-10"], np.random.default_rng(0)
    cube = tmp_path_factory.mktemp("cubes") / "cube.nc"
    write_cube(cube, random.random((len(table[::3]), 3, 8, 8), "float32"), table.index[::3])
    cmes = {
        name: 1000.0 * (random.random(len(table)) < 0.01)
        for name in ("halo_speed", "partial_halo_speed")
    }
    table = table.assign(images=image_references([cube]), **cmes)
    table.loc[CUT - pd.Timedelta(hours=1) : CUT + pd.Timedelta(hours=1), ["bz", "density"]] = (
        np.nan
    )  # a gap across the cut
    return table


@pytest.fixture(scope="module")
def trained(measured, prepare):
    series = prepare(measured)

    @cache
    def trained(name, attempt=0):
        settings = dict(CASES.get(name, {}))
        method = settings.pop("method", name)
        parts = {part: trained(part) for part in settings_class(method)(**settings).parts()}
        model = create_model(method, settings, TASK, parts)
        model.fit(data_for(model, series, FOLD))
        return model

    return trained


def assert_same(one, other, rows=slice(None), tolerance=0):
    assert one.keys() == other.keys()
    for column in one:
        np.testing.assert_allclose(
            one[column][rows].astype(float),
            other[column][rows].astype(float),
            atol=tolerance,
            rtol=0,
        )


@pytest.mark.parametrize("name", NAMES)
class TestEveryModel:
    def test_later_data_change_nothing(self, name, trained, measured, prepare):
        changed, later = measured.copy(), measured.index > CUT
        changed.loc[later] = measured[later][::-1].set_axis(measured.index[later])
        forecasts = [trained(name).predict(prepare(table), TIMES) for table in (measured, changed)]
        assert_same(*forecasts, rows=TIMES <= CUT)
        if name != "climatology":
            assert any(
                (forecasts[0][column] != forecasts[1][column]).any() for column in forecasts[0]
            )

    def test_it_looks_no_further_back_than_it_says(self, name, trained, measured, prepare):
        model, series, time = trained(name), prepare(measured), TIMES[100:101]
        assert_same(
            model.predict(series, time),
            model.predict(series[time[0] - model.history :], time),
            tolerance=1e-3,
        )

    def test_it_reloads(self, name, trained, measured, prepare, tmp_path):
        save_model(trained(name), tmp_path / "model")
        assert_same(
            *(
                model.predict(prepare(measured), TIMES)
                for model in (trained(name), load_model(tmp_path / "model"))
            )
        )
        assert {path.suffix for path in tmp_path.rglob("*.*")} <= {".json", ".safetensors", ".ubj"}

    def test_a_seed_repeats_it(self, name, trained, measured, prepare):
        assert_same(
            *(
                model.predict(prepare(measured), TIMES)
                for model in (trained(name), trained(name, 1))
            )
        )

    def test_it_forecasts_through_a_blackout(self, name, trained, measured, prepare):
        forecast = trained(name).predict(
            prepare(measured.where(measured.index.to_series() < TIMES[5], axis=0)), TIMES
        )
        assert all(
            values.shape == (150, 2) and np.isfinite(values).all() for values in forecast.values()
        )
        assert np.all(forecast.get("q05", 0) <= forecast.get("q95", 0))


def test_ringcast_undoes_linear_gap_filling(trained, measured, prepare):
    assert_same(
        *(
            trained("ringcast").predict(prepare(measured, method), TIMES)
            for method in ("hold", "linear")
        )
    )


def test_an_unknown_format_version_is_refused_by_name(trained, tmp_path):
    save_model(trained("persistence"), tmp_path / "model")
    path = tmp_path / "model/model.json"
    path.write_text(path.read_text().replace('"format_version": 1', '"format_version": 99'))
    with pytest.raises(RingcastError, match="model.json has format version 99"):
        load_model(tmp_path / "model")
