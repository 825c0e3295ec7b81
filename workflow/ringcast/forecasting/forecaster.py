"""Loading the models of a forecast: the shipped ones, or the user's."""

from copy import copy
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from ringcast.errors import RingcastError
from ringcast.forecasting.request import Request, is_number
from ringcast.models.base import Model
from ringcast.models.realtime import RealtimeModel
from ringcast.series.kinds import CME_COLUMNS
from ringcast.targets import DAILY_PEAKS, KP, RING_CURRENT, TARGETS, index_key
from ringcast.training.store import SMOOTHED_MARKER, load_model

SHIPPED = Path(__file__).parents[1] / "shipped"
Models = dict[str, Model]  # by name, in order of preference


def load_models(index: str | None, folder: Path | None, request: Request) -> Models:
    """Load an index's shipped models, or the one in `folder`, set to the request's threshold."""
    index = index and index_key(str(index))
    models = _own_model(index, folder, request) if folder else _shipped(index, request)
    for name, model in models.items():
        if request.threshold not in (None, model.task.threshold):
            _set_threshold(name, model, request.threshold)
    return models


def shipped_model(name: str) -> Model:
    """Give a shipped model, whose task and thresholds the caller may replace."""
    return copy(_loaded_once(name))


@cache
def _loaded_once(name: str) -> Model:
    return load_model(SHIPPED / name)


def _shipped(index: str | None, request: Request) -> Models:
    if index in RING_CURRENT:
        names = (f"{index}_realtime", index, f"{index}_wind")
        return {name: shipped_model(name) for name in names}
    if index == KP.key and request.history:
        raise RingcastError("Kp has only an operational model. Use `replay`, and not `history`.")
    if index == KP.key:
        return {"kp_realtime": shipped_model("kp_realtime")}
    if index in TARGETS:
        raise RingcastError(
            f"No model of {TARGETS[index].name} is shipped. Train one in a study with "
            f"`target: {index}`, and name its folder as the model."
        )
    raise RingcastError("Choose the index to forecast: dst, symh or kp.")


def _set_threshold(name: str, model: Model, threshold: Any) -> None:
    index = model.task.index
    if not (is_number(threshold) and index.is_storm_level(threshold)):
        mildest = next(iter(index.levels.values()))
        raise RingcastError(
            f"The threshold must be {index.storm_levels_in_words}, such as {mildest:g}, "
            f"not {threshold!r}."
        )
    if not model.takes_any_threshold:
        raise RingcastError(
            f"The model '{name}' cannot give the probability of {index.level_name(threshold)}."
        )
    model.task = replace(model.task, threshold=threshold)


def only_fold(folder: Path) -> Path:
    """Resolve a model's folder to its only fold. A fold's own folder is returned as it is."""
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
    if model.task.index in DAILY_PEAKS.values():
        raise RingcastError(f"{folder} gives an outlook for days: use `ringcast outlook --model`.")
    if index not in (None, index_key(model.task.target)):
        raise RingcastError(f"{folder} forecasts {model.task.target}, not {index}.")
    if isinstance(model, RealtimeModel):
        if request.history:
            raise RingcastError(
                f"{folder} is an operational model. Use `replay`, and not `history`."
            )
    elif model.settings.in_real_time():
        raise RingcastError(f"{folder} is a baseline that runs only in its study.")
    return {folder.resolve().name: model}


def _refuse_hindcast(model: Model, folder: Path) -> None:
    """Refuse a model that needs a smoothed index or the CME catalogue, even through a part."""
    if (folder / SMOOTHED_MARKER).exists():
        raise RingcastError(
            f"{folder} was trained on an index that is smoothed with later values. It runs only "
            "in its study."
        )
    if set(model.all_columns()) & set(CME_COLUMNS):
        raise RingcastError(
            f"{folder} is a hindcast: it reads the CME catalogue, which appears months after "
            "the event. It runs only in its study."
        )
