"""The boosted trees: their bins, their rows and their contributions."""

import numpy as np
import pandas as pd
import pytest

from fitting import fitted
from ringcast.analyses.contributions import write_contributions
from ringcast.errors import RingcastError
from ringcast.models.base import Task


def test_dart_changes_the_forest(hourly, prepare):
    series = prepare(hourly)
    times = hourly["2001-08":"2001-09"].index
    settings = {"inputs": ["bz"], "trees": 40}
    plain = fitted("gbm", settings, series, 60)[0].point(series, times)
    dart = fitted("gbm", settings | {"dart": True}, series, 60)[0].point(series, times)
    assert abs(plain - dart).max() > 1
    assert np.corrcoef(plain.ravel(), dart.ravel())[0, 1] > 0.98


def test_dart_trees_whose_weights_xgboost_would_ignore_are_refused(hourly, prepare, tmp_path):
    settings = {"inputs": ["bz"], "trees": 3}
    dart, _ = fitted("gbm", settings | {"dart": True}, prepare(hourly), 60)
    dart.save(tmp_path)
    dart.load(tmp_path)
    plain, _ = fitted("gbm", settings, prepare(hourly), 60)
    unknown_key = b"L" + (11).to_bytes(8) + b"weight_drop[]"
    stored = plain.forests[0].save_raw("ubj")
    (tmp_path / "lead_60.ubj").write_bytes(stored[:-1] + unknown_key + b"}")
    with pytest.raises(RingcastError, match="lead_60.ubj .*newer XGBoost"):
        dart.load(tmp_path)


def test_few_bins_still_resolve_the_rarest_rows(hourly, prepare):
    series = prepare(hourly).assign(bz=0.0, empty=np.nan)
    series["bz"] = np.random.default_rng(0).uniform(-1, 1, len(series))
    storm = series["2001-03":"2001-04"].index[:20]  # even quantiles would have one bin for these
    series.loc[storm, "bz"] = np.repeat([-20.0, -40.0], 10)
    settings = {"inputs": ["bz", "empty"], "wind_hours": 1, "index_hours": 0, "bins": 64}
    model, _ = fitted("gbm", settings, series.assign(dst=10 * series["bz"]), 0)
    assert model.point(series, storm[-1:]).item() == pytest.approx(-400, abs=1)


def test_a_stride_trains_on_every_third_row(hourly, prepare):
    def rows_at_the_root(stride):
        settings = {"inputs": ["bz"], "trees": 1, "row_stride": stride}
        model, _ = fitted("gbm", settings, prepare(hourly), 60)
        return model.forests[0].trees_to_dataframe()["Cover"][0]

    assert rows_at_the_root(3) == pytest.approx(rows_at_the_root(1) / 3, abs=1)


def test_contributions_that_do_not_add_up_are_refused(tmp_path):
    rows = pd.DataFrame({"time": [pd.Timestamp("2001")], "storm": "1"})
    task = Task("dst", 60, [60], False, "hold", 360, seed=0)
    parts = np.ones((1, 1, 2))
    base = np.zeros((1, 1))
    forecast = np.full((1, 1), 3.0)
    with pytest.raises(RingcastError, match="miss .* up to 1"):
        write_contributions(tmp_path, rows, task, ["a", "b"], parts, base, forecast)
