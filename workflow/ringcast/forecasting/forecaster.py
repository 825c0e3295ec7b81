"""Which model makes a forecast: the user's, a real-time one, or one for archives."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.feed.known import OLDEST_INDEX
from ringcast.feed.travel import LONGEST_FINE_SECONDS
from ringcast.forecasting.archive import archive_forecasts
from ringcast.forecasting.outcome import ArchiveOutcome, Outcome
from ringcast.forecasting.realtime import realtime_forecasts, wind_records
from ringcast.forecasting.request import Request
from ringcast.formats.reading import Measurements
from ringcast.model_runs.store import load_model
from ringcast.models.base import Model
from ringcast.models.realtime import RealtimeModel
from ringcast.quantities import BZ_IN_ANY_FRAME, INDICES
from ringcast.series.kinds import CME_COLUMNS

SHIPPED = Path(__file__).parents[1] / "shipped"
Models = dict[str, Model]  # by name, in order of preference


def load_models(index: str | None, folder: Path | None, request: Request) -> Models:
    """The shipped models of an index, or the one in this folder, set to the request's threshold."""
    if folder is not None:
        models = _own_model(index, folder, request)
    elif index in INDICES:
        names = (f"{index}_realtime", index, f"{index}_wind")
        models = {name: load_model(SHIPPED / name) for name in names}
    else:
        raise RingcastError("Choose the index to forecast: dst or symh.")
    for name, model in models.items():
        if request.threshold in (None, model.task.threshold):
            continue
        if not model.takes_any_threshold:
            raise RingcastError(
                f"The model '{name}' cannot give the chance of {request.threshold:g} nT."
            )
        model.task = replace(model.task, threshold=request.threshold)
    return models


def only_fold(folder: Path) -> Path:
    """A model's folder stands for its fold, if it has just one."""
    folds = sorted(folder.glob("*/model.json"))
    if len(folds) > 1:
        raise RingcastError(
            f"{folder} holds {len(folds)} folds. Name one, such as {folds[0].parent}."
        )
    return folds[0].parent if folds else folder


def _own_model(index: str | None, folder: Path, request: Request) -> Models:
    folder = only_fold(folder)
    model = load_model(folder)
    _refuse_hindcast(model, folder)
    if model.task.target not in INDICES:
        raise RingcastError(f"{folder} gives an outlook for days: use `ringcast outlook --model`.")
    if index not in (None, model.task.target):
        raise RingcastError(f"{folder} forecasts {model.task.target}, not {index}.")
    if isinstance(model, RealtimeModel):
        if request.history:
            raise RingcastError(f"{folder} is a real-time model: ask for a replay, not a history.")
    elif model.settings.in_real_time():
        raise RingcastError(f"{folder} is a baseline that runs only in its study.")
    elif request.replay or request.index_delay_minutes is not None:
        raise RingcastError(f"{folder} is no real-time model: it has no replay and no delay.")
    return {folder.resolve().name: model}


def _refuse_hindcast(model: Model, folder: Path) -> None:
    """A model that reads the CME catalogue, itself or through a part, cannot forecast."""
    if set(model.all_columns()) & set(CME_COLUMNS):
        raise RingcastError(
            f"{folder} is a hindcast: it reads the CME catalogue, which appears months after "
            "the event. It runs only in its study."
        )


def make_forecasts(data: Measurements, models: Models, request: Request) -> Outcome:
    """By the real-time model, unless a history is asked for or the wind is hourly."""
    (name, first), *others = models.items()
    if not isinstance(first, RealtimeModel):
        return archive_forecasts(data, models, request)
    needs_realtime = request.replay or request.index_delay_minutes is not None or not others
    if not needs_realtime and (request.history or not _has_fine_wind(data, request)):
        outcome = archive_forecasts(data, dict(others), request)
        if request.history or not _passed_over_an_index(outcome):
            return outcome
    return realtime_forecasts(data, name, first, request)


def _has_fine_wind(data: Measurements, request: Request) -> bool:
    """Whether the newest field comes every quarter of an hour, or more often."""
    records = wind_records(data, request)[: request.at]
    with_field = records[records.filter(BZ_IN_ANY_FRAME).notna().any(axis=1)]
    if with_field.empty:
        return False
    is_fine = with_field["cadence_seconds"] <= LONGEST_FINE_SECONDS
    last_hour = with_field.index >= with_field.index[-1] - pd.Timedelta(hours=1)
    return bool(is_fine[last_hour].any())


def _passed_over_an_index(outcome: ArchiveOutcome) -> bool:
    """The wind-only model was used, though there is an index that a real-time model can use."""
    past = outcome.measured.loc[outcome.time - OLDEST_INDEX : outcome.time]
    has_index = past[outcome.model.task.target].notna().any()
    return bool(has_index and not outcome.model.settings.needs_index())
