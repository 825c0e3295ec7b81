"""The models that a watcher runs: the shipped ones, and the user's beside them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.feed.clock import STEP
from ringcast.forecasting.forecaster import load_models, shipped_model
from ringcast.forecasting.issuing import make_forecasts
from ringcast.forecasting.request import Request
from ringcast.forecasting.several import SHIPPED_NAME, distinct_names
from ringcast.formats.reading import Measurements, Reading
from ringcast.models.base import Model
from ringcast.models.realtime import cumulative_column, probability_column
from ringcast.series.physics import QUIET
from ringcast.targets import KP, RING_CURRENT, TARGETS

STORM_LEVELS = {-50.0: "moderate", -100.0: "intense", -250.0: "extreme"}  # nT
G_LEVELS = [float(level) for level in KP.levels.values()]
NANOTESLA = ["forecast", "q05", "q95", "lowest", "lowest_q05", "lowest_q95"]
WATCHED = [*RING_CURRENT, KP.key]
LIVE_INDICES = ["dst", KP.key]  # which the feed has, so that their forecasts can be scored

Key = tuple[str, str]  # a model's name, and its target


@dataclass
class WatchedModels:
    models: dict[Key, Model]
    headline: str  # the name of the model of Dst that the headline and the alerts go by


def load_watched_models(
    thresholds: list[float], folders: Sequence[Path], headline: Path | None
) -> WatchedModels:
    """Load each model, set to give the probabilities of the storm levels and Dst's `thresholds`."""
    levels = dict.fromkeys(RING_CURRENT, sorted({*STORM_LEVELS, *thresholds})) | {KP.key: G_LEVELS}
    models = {(SHIPPED_NAME, name): shipped_model(f"{name}_realtime") for name in WATCHED}
    for model in models.values():
        model.extra_thresholds = levels[model.task.target]
    headline_name = SHIPPED_NAME
    own = [*folders, headline] if headline else folders
    for name, folder in distinct_names(own, taken=[SHIPPED_NAME]).items():
        (model,) = load_models(None, folder, Request()).values()
        if model.task.target not in WATCHED:
            raise RingcastError(
                f"{folder} forecasts {model.task.index.name}. The page has only Dst, SYM-H and Kp."
            )
        model.extra_thresholds = levels[model.task.target]
        is_headline = headline is not None and folder.resolve() == headline.resolve()
        _require_fit(model, folder, is_headline)
        models[name, model.task.target] = model
        if is_headline:
            headline_name = name
    return WatchedModels(models, headline_name)


def _require_fit(model: Model, folder: Path, is_headline: bool) -> None:
    """Refuse, before the first round, a model that cannot give what the page would show of it."""
    target = model.task.target
    if not model.settings.in_real_time() and model.task.bin_step != TARGETS[target].step:
        raise RingcastError(f"{folder} forecasts means over {model.task.step_minutes} minutes.")
    if target == "symh" and model.settings.needs_index() and not model.settings.in_real_time():
        raise RingcastError(f"{folder} needs the past SYM-H, which is not published live.")
    if is_headline and target != "dst":
        raise RingcastError(f"{folder} cannot make the headline, which is about Dst.")
    needed = ["forecast"]
    if is_headline:
        columns = [probability_column(level) for level in model.extra_thresholds]
        needed = [*NANOTESLA, *columns, *map(cumulative_column, columns)]
    given = make_forecasts(_quiet_day(), {folder.name: model}, Request()).table
    if lacking := [name for name in needed if name not in given]:
        job = "make the headline" if is_headline else "be drawn"
        raise RingcastError(f"{folder} cannot {job}: it gives no {', '.join(lacking)}.")


def _quiet_day() -> Measurements:
    times = pd.date_range("2000-01-01", "2000-01-02", freq=STEP, inclusive="left", unit="ns")
    records = pd.DataFrame(QUIET | {"dst": 0.0, "kp": KP.quiet}, times)
    return Measurements([Reading("a quiet day", "", records, [], "l1", [])])
