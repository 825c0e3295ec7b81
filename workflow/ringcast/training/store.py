"""Creating models by method name, and saving and loading their folders."""

import inspect
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from ringcast.errors import RingcastError
from ringcast.models.base import Model, Task
from ringcast.series.training_periods import TrainingPeriods
from ringcast.series.training_range import TrainingRange
from ringcast.storage.files import atomic, damaged, read_json, write_json
from ringcast.training.migrations import UNSTORED_SETTINGS, unnamed_features
from ringcast.training.own_code import OWN_FOLDER
from ringcast.training.registry import (
    import_method,
    is_own,
    method_in,
    method_names,
    settings_class,
)

MODEL_VERSION = 1
SMOOTHED_MARKER = "SMOOTHED_INDEX.txt"  # in the folder of a model that cannot forecast
MOST_NAMED = 5


def create_model(
    method: str,
    settings: dict[str, Any],
    task: Task,
    parts: dict[str, Model] | None = None,
    threads: int = 1,
) -> Model:
    return _model_class(method)(settings_class(method)(**settings), task, parts or {}, threads)


def _model_class(method: str) -> type[Model]:
    """Find the one model class that the method's file defines, ignoring those that it imports."""
    module = import_method(method)
    classes = {value for value in vars(module).values() if isinstance(value, type)}
    own = [each for each in classes if each.__module__ == module.__name__]
    models = [each for each in own if issubclass(each, Model)]
    if len(models) != 1:
        raise RingcastError(
            f"models/{method}.py must define one class that extends `Model`, and has {len(models)}."
        )
    (model_class,) = models
    if inspect.isabstract(model_class):
        lacking = ", ".join(sorted(model_class.__abstractmethods__))
        raise RingcastError(f"models/{method}.py: {model_class.__name__} must define {lacking}.")
    return model_class


def method_of(model: Model) -> str:
    return method_in(type(model).__module__)


def save_model(model: Model, folder: Path) -> None:
    """Save a model in a folder that stands alone: it holds the model's parts too."""
    with atomic(folder) as partial:
        partial.mkdir()
        model.save(partial)
        if model.training_range:
            model.training_range.save(partial)
        if model.training_periods:
            model.training_periods.save(partial)
        for name, part in model.parts.items():
            save_model(part, partial / "parts" / name)
        about = {
            "method": method_of(model),
            "settings": model.settings.model_dump(mode="json"),
            "task": asdict(replace(model.task, device="cpu")),
            "parts": list(model.parts),
            "features": model.feature_order,
        }
        write_json(partial / "model.json", about, MODEL_VERSION)


def load_model(folder: Path, threads: int = 1, device: str = "cpu") -> Model:
    """Load what `save_model` wrote, with its parts, onto this device."""
    if not (folder / "model.json").is_file():
        raise RingcastError(f"{folder} is not a trained model: it has no model.json.")
    about = read_json(folder / "model.json", MODEL_VERSION)
    try:
        return _load(folder, about, threads, device)
    except RingcastError:
        raise
    except Exception as error:  # each library has its own for a file that it cannot read
        if (method := about.get("method")) in method_names() and is_own(method):
            cause = " ".join(str(error).split())[:300]
            raise RingcastError(
                f"{folder} does not load with models/{method}.py as it is now ({cause}). Supply "
                "that file as it was when the model was trained, or train the model again."
            ) from error
        raise damaged(folder, error) from error


def _load(folder: Path, about: dict[str, Any], threads: int, device: str) -> Model:
    _require_method(about["method"], folder)
    parts = {name: load_model(folder / "parts" / name, threads, device) for name in about["parts"]}
    settings = UNSTORED_SETTINGS.get(about["method"], {}) | about["settings"]
    task = replace(Task(**about["task"]), device=device)
    model = create_model(about["method"], settings, task, parts, threads)
    if "features" in about:
        model.feature_order = about["features"]
    else:
        model.feature_order = unnamed_features(about["method"], model.settings, model.task)
    _require_features(model, folder)
    model.training_range = TrainingRange.load(folder)
    model.training_periods = TrainingPeriods.load(folder)
    model.load(folder)
    return model


def _require_method(method: str, folder: Path) -> None:
    """Require the code of a stored model's method, from the library or the user's own models/."""
    file = OWN_FOLDER / f"{method}.py"
    if method not in method_names():
        raise RingcastError(
            f"{folder} is a model of the method {method!r}, which is not built in. Supply "
            f"{str(file)!r} in the folder where you run ringcast, with any files that it imports."
        )
    if is_own(method) and file.resolve().is_relative_to(folder.resolve()):
        raise RingcastError(
            f"{file} lies inside the stored model {folder}, whose code is never run. If you trust "
            "it, copy it to models/ in another folder, and run ringcast there."
        )


def _require_features(model: Model, folder: Path) -> None:
    available = set(model.available_features())
    if gone := [name for name in model.feature_order if name not in available]:
        named = ", ".join(gone[:MOST_NAMED]) + (", ..." if len(gone) > MOST_NAMED else "")
        raise RingcastError(
            f"{folder} was trained on features that its method no longer has: {named}. "
            "Train it again, or use the code that stored it."
        )
