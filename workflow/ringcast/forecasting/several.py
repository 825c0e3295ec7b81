"""Forecasts by each of several models, from the same data."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.forecasting.forecaster import Models, load_models
from ringcast.forecasting.issuing import make_forecasts
from ringcast.forecasting.outcome import Outcome
from ringcast.forecasting.request import Request
from ringcast.formats.reading import Measurements
from ringcast.series.kinds import exogenous_among

SHIPPED_NAME = "ringcast"


def load_each(index: str | None, folders: Sequence[Path], request: Request) -> dict[str, Models]:
    """Load each folder's model under a distinct name, or the shipped models if there is none."""
    if not folders:
        return {SHIPPED_NAME: load_models(index, None, request)}
    named = distinct_names(folders)
    return {name: load_models(index, folder, request) for name, folder in named.items()}


def distinct_names(folders: Sequence[Path], taken: Sequence[str] = ()) -> dict[str, Path]:
    """Name each folder by its model, or else by as little of its path as tells them apart."""
    by_path = {folder.resolve(): folder for folder in folders}
    names = {}
    for path, folder in by_path.items():
        others = [other for other in by_path if other != path]
        rivals = {*taken, *(name for other in others for name in _possible_names(other))}
        unique = [name for name in _possible_names(path) if name not in rivals]
        names[unique[0] if unique else str(path)] = folder
    return names


def _possible_names(path: Path) -> list[str]:
    """Shortest first. In results/STUDY/models/MODEL/FOLD, the first is that of the model."""
    first = path.parent.name if path.parent.parent.name == "models" else path.name
    return [first, *("/".join(path.parts[-count:]) for count in range(2, len(path.parts)))]


def exogenous_inputs(each: dict[str, Models]) -> list[str]:
    """List what these models read besides the solar wind, Dst and SYM-H."""
    models = [model for choices in each.values() for model in choices.values()]
    columns = [name for model in models for name in (model.task.target, *model.all_columns())]
    return exogenous_among(columns)


def indices_read(each: dict[str, Models]) -> set[str]:
    """List what these models read or forecast, to choose among the live feed's files."""
    models = [model for choices in each.values() for model in choices.values()]
    indices = {index.key for model in models for index in model.indices}
    return indices.union(*(model.all_columns() for model in models))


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
    """Join the forecast tables, with a last column `model` if there are several."""
    if len(outcomes) == 1:
        (outcome,) = outcomes.values()
        return outcome.table
    table = pd.concat({name: each.table for name, each in outcomes.items()}, names=["model"])
    return table.assign(model=table.index.get_level_values("model")).reset_index(drop=True)
