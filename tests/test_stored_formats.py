"""What the release stored still opens, and its models forecast as they did.

The fixtures are simulated, and were written by the released code: see release/README.md.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from ringcast.model_runs.store import load_model
from ringcast.planning.methods import method_names
from ringcast.series.cubes import image_references

pytestmark = pytest.mark.xdist_group("stored_formats")

STORED = Path(__file__).parent / "release/simulated"
MODELS = sorted(path.parent for path in STORED.glob("models/*/*/model.json"))

# Another processor rounds float32 differently.
TOLERANCE_NT = 1e-3
TOLERANCE_OF_PROBABILITY = 1e-5


def model_inputs(folder):
    series = pd.read_parquet(folder / "inputs.parquet")
    if (folder / "cube.nc").exists():
        series["images"] = image_references([folder / "cube.nc"])
    return series


@pytest.mark.parametrize("folder", MODELS, ids=lambda path: f"{path.parent.name}-{path.name}")
def test_a_saved_model_forecasts_as_it_did(folder):
    stored = pd.read_parquet(folder.parent / "forecasts.parquet")
    stored = stored[stored["model"] == folder.name]

    forecast = load_model(folder).predict(model_inputs(folder.parent), stored.index.unique())

    assert set(forecast) == set(stored["column"])
    for column, rows in stored.groupby("column"):
        expected = rows.drop(columns=["model", "column"])
        tolerance = TOLERANCE_OF_PROBABILITY if column == "probability" else TOLERANCE_NT
        np.testing.assert_allclose(
            forecast[column].astype(float), expected, atol=tolerance, rtol=0, err_msg=column
        )


def test_every_method_has_a_saved_model():
    saved = {json.loads((folder / "model.json").read_text())["method"] for folder in MODELS}
    assert saved == set(method_names())
