"""`ringcast check`: test that one model keeps the contract of all models."""

import traceback
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ringcast.cli.workflow import PROJECT
from ringcast.errors import RingcastError
from ringcast.models.base import Task
from ringcast.planning.config.load import naming_its_file, read_config, validated
from ringcast.planning.config.schema import Config, ModelEntry, Study
from ringcast.series.kinds import SERIES, exogenous_among
from ringcast.training.contract import CHECKS, Trial
from ringcast.training.own_code import OWN_FOLDER, own_files
from ringcast.training.registry import method_names, refuse_clashes, settings_class
from ringcast.training.trial_data import add_images, trial_data

USUAL_LEADS = [60, 180]
Entries = dict[str, tuple[str, Any]]


def run(arguments: Namespace) -> None:
    refuse_clashes()
    try:
        config = read_config(PROJECT, {})
        name = _model_name(arguments.model, config)
        studies = [each for each in config.studies.values() if name in each.models]
        study = min(studies, key=lambda each: each.optional, default=None)
        entries = _entries(name, config, study)
    except RingcastError as error:
        raise RingcastError(naming_its_file(error, PROJECT)) from None
    with TemporaryDirectory() as scratch:
        trial = _trial(name, entries, study, Path(scratch))
        print(f"Checking {name}, of the method {entries[name][0]}, on simulated data.", flush=True)
        if failure := _failure(trial.model, name):
            raise RingcastError(f"{name} cannot be trained. {failure}")
        failed = [label for label in CHECKS if not _passes(label, trial, name)]
    if failed:
        raise RingcastError(f"{name} breaks the contract: {', '.join(failed)}.")


def _model_name(typed: str, config: Config) -> str:
    """Find a model of the config. A method, or its file, means its first model or its defaults."""
    if typed in config.models:
        return typed
    method = Path(typed).stem if typed.endswith(".py") else typed
    is_elsewhere = typed.endswith(".py") and Path(typed).resolve().parent != OWN_FOLDER.resolve()
    if is_elsewhere or method not in method_names():
        own = ", ".join(map(str, own_files())) or "no models/*.py"
        raise RingcastError(
            f"'{typed}' is neither a model in the config nor a method. Run this in the folder "
            f"that has your models/. This folder has {own}."
        )
    for name, entry in config.models.items():
        if entry.method == method:
            return name
    config.models[method] = ModelEntry(method=method)
    return method


def _entries(
    name: str, config: Config, study: Study | None, above: tuple[str, ...] = ()
) -> Entries:
    """The method and the settings of a model and of its parts, as the study has them."""
    if name in above or name not in config.models:
        raise RingcastError(f"Config models.{above[-1]}: it cannot build on '{name}'.")
    entry = config.models[name]
    keys = (entry.model_extra or {}) | (study.settings.get(name, {}) if study else {})
    settings = validated(settings_class(entry.method), keys, f"models.{name}")
    entries = {name: (entry.method, settings)}
    for part in settings.parts():
        entries |= _entries(part, config, study, (*above, name))
    return entries


def _trial(name: str, entries: Entries, study: Study | None, scratch: Path) -> Trial:
    """Set up the task of the model's first study, or else of Dst, or of SYM-H if it reads that."""
    columns = {column for _, settings in entries.values() for column in settings.columns()}
    in_real_time = entries[name][1].in_real_time()
    usual = "ace_5min" if in_real_time or "symh" in columns else "omni_1h"
    kind = SERIES.get(study.series if study else usual, SERIES[usual])
    task = Task(kind.target, kind.step_minutes, USUAL_LEADS, kind.at_l1, "hold", 360, seed=0)
    if study:
        task = replace(task, **study.task_keys)
    data = trial_data(task, exogenous_among(columns), in_real_time)
    if "images" in columns:
        add_images(data, study.images.size if study and study.images else 64, scratch)
    return Trial(task, data, entries)


def _passes(label: str, trial: Trial, name: str) -> bool:
    check = CHECKS[label]
    failure = _failure(check, trial, name)
    print(f"  {label:8}{'FAILED' if failure else 'ok':7}{failure or check.__doc__}", flush=True)
    return not failure


def _failure(action: Callable[..., Any], *arguments: Any) -> str:
    """Run the action, and describe its error, with the line of the user's code. "" is success."""
    try:
        action(*arguments)
    except RingcastError as error:
        return str(error)
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        own = [each for each in frames if Path(each.filename).is_relative_to(OWN_FOLDER.resolve())]
        place = f" in models/{Path(own[-1].filename).name}, line {own[-1].lineno}" if own else ""
        return f"{type(error).__name__}{place}: {error}"
    return ""
