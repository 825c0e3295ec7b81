"""Labels on forecasts that say nothing about skill: those in sample, or from simulated data."""

import numpy as np
import pandas as pd

from ringcast.formats.reading import Measurements
from ringcast.models.base import Model

IN_SAMPLE = "In sample: the model was trained on this date."
SIMULATED = "Simulated data."


def in_training(model: Model, valid: pd.Series) -> np.ndarray:
    """Mark the times that the model learned from. None are, if it did not store its periods."""
    periods = model.training_periods
    return periods.include(valid) if periods else np.zeros(len(valid), bool)


def add_labels(table: pd.DataFrame, is_in_sample: pd.Series, data: Measurements) -> list[str]:
    """Add the columns `caveat` and `data` where they apply, and return a note for the user."""
    if data.is_simulated:
        table["data"] = "simulated"
        return ["The data are SIMULATED."]
    if not is_in_sample.any():
        return []
    table["caveat"] = pd.Series(IN_SAMPLE, table.index, "string").where(is_in_sample)
    by_issue = is_in_sample.groupby(table["issued"]).any()
    dates = (
        "this date"
        if len(by_issue) == 1
        else f"{by_issue.sum()} of the {len(by_issue)} issue times"
    )
    return [
        f"The model was trained on {dates}, so the result is in sample and overstates its skill. "
        "For a fair test, train it on earlier data with `ringcast run retrain`."
    ]


def label_of(tables: list[pd.DataFrame]) -> str:
    """Give the words that a figure of these tables must carry. Empty if there are none."""
    if any("data" in table for table in tables):
        return SIMULATED
    return IN_SAMPLE if any("caveat" in table for table in tables) else ""
