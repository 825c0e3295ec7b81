"""The run's own test of a user's model for look-ahead."""

import numpy as np
import pandas as pd
import pytest

from ringcast.errors import RingcastError
from ringcast.models.base import Model, Task
from ringcast.models.realtime import RealtimeModel
from ringcast.settings import ModelSettings
from ringcast.training.look_ahead import require_no_look_ahead
from ringcast.training.trial_data import trial_data

HOURLY = Task("dst", 60, [60], False, "hold", 360, seed=0)
IN_REAL_TIME = Task("dst", 5, [0], True, "hold", 360, seed=0)


def check(formula):
    class Mine(Model):
        def predict(self, series, times):
            values = formula(series, times).reindex(times).fillna(0)
            return {"forecast": values.to_numpy()[:, None]}

    data = trial_data(HOURLY)
    require_no_look_ahead(Mine(ModelSettings(), HOURLY), "mine", data.series(), data.times)


@pytest.mark.parametrize(
    "formula",
    [
        lambda series, _: series["dst"].rolling(5, center=True, min_periods=1).mean(),
        lambda series, _: series["es"].shift(-3),
        lambda series, _: series["dst"].interpolate(limit=4),
        lambda series, _: series["dst"].bfill(limit=1),
        lambda series, _: series["dst"] - series["dst"].mean(),
        lambda series, _: series["bz"].resample("D").transform("min"),
        lambda series, times: series["dst"][times].rolling(3, center=True).mean(),
    ],
)
def test_a_leak_is_caught_with_its_time(formula):
    with pytest.raises(RingcastError, match=r"'mine' looks ahead: .* at 2001-05-\d\d \d\d:00"):
        check(formula)


def test_noise_is_no_leak_but_must_be_seeded():
    def noisy(seed):
        return lambda series, times: (
            series["dst"].ewm(5).mean()[times]
            + (np.random.default_rng(seed).normal(size=len(times))[::-1])
        )

    check(noisy(0))
    with pytest.raises(RingcastError, match="other forecasts each time"):
        check(noisy(None))


@pytest.mark.parametrize("index, late", [("dst", "60min"), ("dst", "0min"), ("symh", "30min")])
def test_an_operational_model_may_not_read_an_index_before_it_is_published(index, late):
    class Settings(ModelSettings):
        def in_real_time(self):
            return True

    class Mine(RealtimeModel):
        late = pd.Timedelta("90min")
        index = "dst"

        def issue(self, feed, known):
            values = feed.indices[self.index].reindex(known.index - self.late, method="ffill")
            return {"forecast": values.to_numpy()[:, None]}

    data = trial_data(Task("symh", 5, [30], True, "hold", 360, seed=0), in_real_time=True)
    model = Mine(Settings(), IN_REAL_TIME)
    require_no_look_ahead(model, "mine", data.series(), data.times)
    model.index, model.late = index, pd.Timedelta(late)
    with pytest.raises(RingcastError, match="looks ahead"):
        require_no_look_ahead(model, "mine", data.series(), data.times)
