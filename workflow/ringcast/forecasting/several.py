"""Forecasts by each of several models, from the same data."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.forecasting.forecaster import Models, load_models, make_forecasts
from ringcast.forecasting.outcome import Outcome
from ringcast.forecasting.request import Request
from ringcast.formats.reading import Measurements
from ringcast.series.kinds import further_among

SHIPPED_NAME = "ringcast"


def load_each(index: str | None, folders: Sequence[Path], request: Request) -> dict[str, Models]:
    """By a name that tells them apart. Without a folder, the shipped models."""
    if not folders:
        return {SHIPPED_NAME: load_models(index, None, request)}
    folders = list(dict.fromkeys(folders))
    names = list(map(_name, folders))
    if len(set(names)) < len(names):
        names = list(map(str, folders))
    return {
        name: load_models(index, folder, request)
        for name, folder in zip(names, folders, strict=True)
    }


def _name(folder: Path) -> str:
    """In results/STUDY/models/MODEL/FOLD, that of the model."""
    folder = folder.resolve()
    return folder.parent.name if folder.parent.parent.name == "models" else folder.name


def further_inputs(each: dict[str, Models]) -> list[str]:
    """What these models read besides the wind and the index."""
    models = [model for choices in each.values() for model in choices.values()]
    return further_among(name for model in models for name in model.all_columns())


def forecast_each(
    data: Measurements, each: dict[str, Models], request: Request
) -> dict[str, Outcome]:
    outcomes = {}
    for name, models in each.items():
        try:
            outcomes[name] = make_forecasts(data, models, request)
        except RingcastError as error:
            raise RingcastError(f"For {name}: {error}" if len(each) > 1 else str(error)) from None
    return outcomes


def one_table(outcomes: dict[str, Outcome]) -> pd.DataFrame:
    """With a last column `model` if there are several."""
    if len(outcomes) == 1:
        (outcome,) = outcomes.values()
        return outcome.table
    table = pd.concat({name: each.table for name, each in outcomes.items()}, names=["model"])
    return table.assign(model=table.index.get_level_values("model")).reset_index(drop=True)
