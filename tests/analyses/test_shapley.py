"""ringcast's Shapley values against those of the shap library."""

import numpy as np
import pandas as pd
import pytest
import shap

from fitting import steady, task
from ringcast.analyses.shapley import explain
from ringcast.models.base import Model, Task
from ringcast.series.physics import derive
from ringcast.settings import ModelSettings
from ringcast.training.store import create_model

pytestmark = pytest.mark.xdist_group("shapley")  # so that shap compiles its kernels once

TASK = Task("dst", 60, [60, 180], at_l1=False, gap_filling="hold", gap_limit_minutes=360, seed=0)
HOURS = pd.date_range("2001-03-31", periods=8, freq="h")
NOW = HOURS[-1:]
INPUTS = ["dst", "bz", "other_field", "speed", "density", "temperature"]
STORM = np.array([-150, -20, 25, 700, 15, 4e5])
QUIET = np.array([0, 0, 5, 420, 5, 1e5])


class Tangled(Model):
    """Every input matters, and up to four of them in one product."""

    def predict(self, series, times):
        now = series.loc[times]
        first = now["dst"] * np.exp(-now["es"] / 10) - now["pressure"] * now["bz"] * now["b"] / 50
        second = np.maximum(now["dst"], -now["temperature"] / 5e3) * np.sqrt(now["pressure"])
        return {"forecast": np.column_stack([first, second])}


def constant_wind(dst, bz, b, speed, density, temperature):
    wind = {"bz": bz, "b": b, "bx": 0, "by": 0, "speed": speed, "vx": -speed}
    plasma = {"density": density, "temperature": temperature}
    return derive(pd.DataFrame({"dst": dst, **wind, **plasma}, HOURS, dtype=float))


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    [Tangled(ModelSettings(), TASK), create_model("burton", {}, TASK)],
    ids=["tangled", "burton"],
)
def test_the_parts_are_those_of_shaps_exact_explainer(model):
    def forecasts(rows):
        return np.concatenate([model.point(constant_wind(*row), NOW) for row in rows])

    by_shap = shap.ExactExplainer(forecasts, QUIET[None])(STORM[None])
    inputs, parts, base = explain(model, constant_wind(*STORM), NOW)

    assert inputs == INPUTS
    np.testing.assert_allclose(parts[0], by_shap.values[0].T, atol=1e-6)
    np.testing.assert_allclose(base, by_shap.base_values, atol=1e-6)

    # The inputs interact, so the weights of the coalitions matter.
    each_alone = np.where(np.eye(len(INPUTS), dtype=bool), STORM, QUIET)
    gains_alone = forecasts(each_alone) - base
    assert np.abs(gains_alone - parts[0].T).max() > 5


def test_an_input_that_was_never_measured_has_no_part():
    series = constant_wind(*STORM).assign(speed=np.nan, vx=np.nan)
    inputs, parts, _ = explain(create_model("burton", {}, TASK), derive(series), NOW)
    assert (parts[..., inputs.index("speed")] == 0).all()
    assert (parts[..., inputs.index("bz")] < 0).all()


def test_shapley_values_add_up_and_spare_unused_inputs():
    series = steady(b=10.0, bx=0.0, temperature=3e5)
    model = create_model("burton", {}, task(60, 180))
    inputs, parts, base = explain(model, series, series.index[-1:])
    assert base + parts.sum(axis=-1) == pytest.approx(model.point(series, series.index[-1:]))
    assert (parts[..., inputs.index("temperature")] == 0).all()
    assert (parts[..., inputs.index("bz")] < -10).all()
