"""The validated plan of one study: its folds, its models and its spans of downloads.

A span is a stretch of days, named FIRST_LAST. Studies share equal ones.
"""

import sys
from collections.abc import Container, Iterable
from copy import copy
from datetime import datetime, timedelta
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

from ringcast.errors import RingcastError
from ringcast.folds.borrowed import Reach, borrowed_folds, windows_to_test
from ringcast.folds.splits import Fold, names_without_storms, split
from ringcast.planning.config.load import is_simulated, require_known, validated
from ringcast.planning.config.schema import Config, Study
from ringcast.planning.file_digests import FileDigests
from ringcast.planning.own_files import columns_in, find_file, find_files
from ringcast.planning.study_checks import StudyChecks
from ringcast.quantities import IN_GSE, WIND
from ringcast.series.kinds import ACTIVITY, SERIES, exogenous_among
from ringcast.series.windows import Window, whole_days, whole_year
from ringcast.settings import ModelSettings
from ringcast.storms.catalogue import read_catalogues
from ringcast.training.registry import can_use_gpu, method_names, settings_class

IMAGE_HISTORY = timedelta(days=1)  # an ensemble looks back on the images of the day before


class StudyPlan:
    """The plan of a study. `settings` has each trained model; `folds` is None for detected storms.

    `trainer` is the study that holds the trained models: itself, or the one it is `trained_in`.
    """

    def __init__(
        self, name: str, config: Config, project: Path, digests: FileDigests | None = None
    ):
        self.name = self.base_name = name  # an extra seed changes only `name`
        self.config = config
        self.project = project
        self.study = study = config.studies[name]
        self.seed = study.seeds[0] if study.seeds else config.seed
        self.checks = StudyChecks(name, config)
        self.checks.check_names()
        self.checks.check_target()
        self.checks.check_steps()
        self.checks.check_threshold()
        self.checks.check_sources()
        self.checks.check_split()
        self.checks.check_realtime()
        self.kind = SERIES[study.series]
        self.target = study.index.key
        self.settings: dict[str, ModelSettings] = {}
        for model in chain(study.models, *study.analyses.values()):
            self._add_model(model, wanted_by=[])
        self.trainer = self
        if study.trained_in:
            self.trainer = StudyPlan(study.trained_in, config, project, digests)
            self.checks.check_trainer(self.settings, self.trainer.settings)

        self.catalogue = [self._find(file, "catalogue") for file in study.catalogue]
        self.files = list(dict.fromkeys(chain(*map(self._matching, study.files))))
        self.entries = {entry: self._find(file, "entries") for entry, file in study.entries.items()}
        self.published = [self._find(study.published, "published")] if study.published else []
        self.folds = None if study.detect else self._split()

        self.inputs = {name for each in self.settings.values() for name in each.columns()}
        self.exogenous = exogenous_among({*self.inputs, self.target})
        digests = digests or FileDigests()
        own = columns_in(self.files, self.exogenous, digests) if self.files else []
        if own is not None:
            self.checks.check_inputs(self.settings, own)
        self.spans = self._series_spans() if self._needs_downloads(own) else []
        self.hourly_activity = [
            name
            for name in self.exogenous
            if self.spans and name in ACTIVITY and name not in self.kind.activity
        ]
        self.hourly_spans = hourly_spans(study, self._windows(), bool(self.hourly_activity))

    def with_extra_seeds(self) -> list["StudyPlan"]:
        """List this plan, and one for each extra seed, which has only models and forecasts."""
        return [self, *(self._with_seed(seed) for seed in self.study.seeds[1:])]

    def _with_seed(self, seed: int) -> "StudyPlan":
        plan = copy(self)
        plan.name = f"{self.name}/seeds/{seed}"
        plan.seed = seed
        plan.trainer = self.trainer._with_seed(seed) if self.study.trained_in else plan
        return plan

    @property
    def scored(self) -> list[str]:
        """The names of its models and entries."""
        return [*self.study.models, *self.entries]

    @property
    def simulated(self) -> bool:
        """Whether its results must be labelled as simulated."""
        return is_simulated(self.config) or self.study.generated_index

    @property
    def fold_names(self) -> list[str] | None:
        """The names of the folds that it trains. None if each detected storm has one."""
        if self.study.trained_in:
            return []
        if self.folds is not None:
            return list(self.folds)
        return names_without_storms(**self.study.split.model_dump())

    @cached_property
    def image_spans(self) -> list[str]:
        return image_spans(self._windows()) if self.study.images else []

    @property
    def cube_form(self) -> tuple[int, int]:
        """The step in minutes and the size of the cubes that are built from its frames."""
        images = self.study.images
        assert images
        return self.kind.step_minutes, images.from_size or images.size

    @property
    def task(self) -> dict[str, Any]:
        """The fields of the `Task` that every model of the study is given."""
        return self.study.task_keys | {
            "at_l1": self.kind.at_l1,
            "gap_filling": self.study.gaps.method,
            "gap_limit_minutes": self.study.gaps.limit_minutes,
            "seed": self.seed,
        }

    def companions_among(self, studies: Container[str]) -> list[str]:
        """List its companion studies, except any that are left out of the run."""
        return [name for name in self.study.companions if name in studies]

    def settings_of(self, model: str) -> ModelSettings:
        """Look up a model's settings. A file target may name a model that the study does not list.

        Such a model is trained on the study's folds, and is not scored.
        """
        if model in self.settings:
            return self.settings[model]
        try:
            settings = self._checked_settings(model)
            self.checks.check_inputs({model: settings}, self.exogenous)
            if lacking := set(exogenous_among(settings.columns())) - set(self.exogenous):
                raise self.checks.error("models", f"add '{model}', which needs {min(lacking)}")
        except RingcastError as error:
            sys.exit(f"ringcast: {error}")
        return settings

    def with_parts(self, models: Iterable[str]) -> set[str]:
        """Collect these models, and all the models that they build on."""
        found = set(models)
        for model in list(found):
            found |= self.with_parts(self.settings_of(model).parts())
        return found

    def device_for(self, model: str, work: str) -> str:
        """Choose where a model does its training or its forecasting.

        An ensemble of images runs its network only on another study's images.
        """
        entry = self.config.models[model]
        runs_its_network = bool(self.study.images and self.study.trained_in)
        working = self.with_parts([model]) if runs_its_network else [model]
        if any(can_use_gpu(self.config.models[name].method, work) for name in working):
            return entry.device or self.config.device
        return "cpu"

    def _add_model(self, model: str, wanted_by: list[str]) -> None:
        if model in wanted_by:
            raise self.checks.error("models", f"'{model}' is a part of itself")
        settings = self._checked_settings(model)
        self.settings[model] = settings
        for part in settings.parts():
            self._add_model(part, [*wanted_by, model])

    def _checked_settings(self, model: str) -> ModelSettings:
        self.checks.require_known("models", "model", [model], self.config.models)
        entry = self.config.models[model]
        require_known(entry.method, method_names(), "method", f"models.{model}.method")
        schema = settings_class(entry.method)
        shared = entry.model_extra or {}
        validated(schema, shared, f"models.{model}")  # alone first, to blame the right key
        own = self.study.settings.get(model, {})
        settings = validated(schema, shared | own, f"{self.checks.where}.settings.{model}")
        self.checks.check_model(model, settings)
        return settings

    def _find(self, file: str, key: str) -> Path:
        path = find_file(file, self.project)
        if path is None:
            raise self.checks.error(key, f"there is no file {file}")
        return path

    def _matching(self, pattern: str) -> list[Path]:
        if not (paths := find_files(pattern, self.project)):
            raise self.checks.error("files", f"there is no file {pattern}")
        return paths

    def _needs_downloads(self, own: list[str] | None) -> bool:
        """Whether to download. By default, only if its files lack something that models read."""
        if self.study.downloads is not None:
            return self.study.downloads
        if own is None:
            return bool(self.kind.events)
        lacks_wind = bool(self.inputs - {self.target, *self.exogenous}) and not set(own) & {
            *WIND,
            *IN_GSE,
        }
        needed = set(self.exogenous)
        if self.study.index.is_ring_current or self.kind.target in self.inputs:
            needed.add(self.kind.target)
        lacks_others = not needed <= set(own)
        return lacks_wind or lacks_others or bool(self.kind.events)

    @property
    def reach(self) -> Reach:
        """The lead time, gap limit and histories of the purge that its models were trained with."""
        histories = {60 * self._history_hours(model) for model in self.settings}
        lead = self.trainer.study.horizon_minutes
        return Reach(lead, self.study.gaps.limit_minutes, sorted(histories))

    def _history_hours(self, model: str) -> float:
        return max(self.settings[name].history_hours() for name in self.with_parts([model]))

    def _split(self) -> dict[str, Fold]:
        storms = read_catalogues(self.catalogue)
        settings = self.study.split.model_dump()
        try:
            if not self.study.trained_in:
                return split(storms, **settings)
            tests = windows_to_test(storms, settings)
            if self.trainer.folds:  # else the job refuses, once the storms are detected
                borrowed_folds(tests, self.trainer.folds, self.reach, self.trainer.name)
            return {"tests": Fold(train=[], validation=[], test=tests)}
        except RingcastError as error:
            key = "trained_in" if self.study.trained_in else "split"
            raise RingcastError(f"Config {self.checks.where}.{key}: {error}") from None

    def _windows(self) -> set[Window]:
        if self.study.detect:
            return {whole_days(*self.study.detect.days), *read_catalogues(self.catalogue)}
        assert self.folds is not None
        windows: set[Window] = set()
        for fold in self.folds.values():
            windows.update(fold.train, fold.validation, fold.test)
        return windows

    def _series_spans(self) -> list[str]:
        windows = self._windows()
        begun = [window for window in windows if window.start < datetime.now()]
        if not any(window.end.date() >= self.kind.begins for window in begun):
            raise RingcastError(
                f"Study '{self.name}' has no data: {self.study.series} runs from "
                f"{self.kind.begins} to today, and none of its windows does."
            )
        return series_spans(self.study, windows)


def series_spans(study: Study, windows: Iterable[Window]) -> list[str]:
    """List the windows, widened by the margin and longest lead time, or the years they touch."""
    longest_lead = timedelta(minutes=study.horizon_minutes)
    wide = [window.widened(study.margin, longest_lead) for window in windows]
    return _years(wide) if SERIES[study.series].by_year else _names(wide)


def hourly_spans(study: Study, windows: Iterable[Window], for_activity: bool = False) -> list[str]:
    """List the years of hourly OMNI that a 5-minute study needs in real time, or for Kp etc."""
    if not (study.realtime or for_activity):
        return []
    longest_lead = timedelta(minutes=study.horizon_minutes)
    wide = [window.widened(study.margin, longest_lead) for window in windows]
    if study.realtime and not study.trained_in:
        wide.append(whole_days(*study.realtime.hourly_days))
    return _years(wide)


def image_spans(windows: Iterable[Window]) -> list[str]:
    """List the span of days of each window's image cube."""
    return _names(window.widened(IMAGE_HISTORY, timedelta(0)) for window in windows)


def _years(windows: Iterable[Window]) -> list[str]:
    years: set[int] = set()
    for window in windows:
        years.update(range(window.start.year, window.end.year + 1))
    return _names(map(whole_year, years))


def _names(windows: Iterable[Window]) -> list[str]:
    return sorted({f"{window.start.date()}_{window.end.date()}" for window in windows})
