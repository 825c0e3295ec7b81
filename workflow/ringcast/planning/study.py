"""One study of the config, checked, with its folds, its models and its spans of downloads.

A span is a stretch of days, named FIRST_LAST. Studies share equal ones.
"""

from collections.abc import Container, Iterable
from datetime import datetime, timedelta
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

from ringcast.config.load import is_simulated, require_known, validated
from ringcast.config.schema import Config, Study
from ringcast.errors import RingcastError
from ringcast.folds.splits import Fold, names_without_storms, split
from ringcast.formats.catalogue import read_catalogues
from ringcast.model_runs.registry import method_names, settings_class
from ringcast.planning.study_checks import StudyChecks
from ringcast.series.kinds import SERIES
from ringcast.settings import ModelSettings
from ringcast.windows import Window, whole_days, whole_year

IMAGE_HISTORY = timedelta(days=1)  # an ensemble looks back on the images of the day before


def find_file(file: str, project: Path) -> Path | None:
    """A file in the working folder, or else one that comes with the workflow."""
    return next((path for path in (Path(file).expanduser(), project / file) if path.exists()), None)


class StudyPlan:
    """`settings` has every model that is trained. `folds` is None if the storms are detected."""

    def __init__(self, name: str, config: Config, project: Path):
        self.name = name
        self.config = config
        self.project = project
        self.study = study = config.studies[name]
        self.checks = StudyChecks(name, config)
        self.checks.check_names()
        self.checks.check_steps()
        self.checks.check_sources()
        self.checks.check_split()
        self.checks.check_realtime()
        self.kind = SERIES[study.series]
        self.target = study.realtime.index if study.realtime else self.kind.target
        self.settings: dict[str, ModelSettings] = {}
        for model in chain(study.models, *study.analyses.values()):
            self._add_model(model, wanted_by=[])
        self.catalogue = [self._find(file, "catalogue") for file in study.catalogue]
        self.files = [self._find(file, "files") for file in study.files]
        self.entries = {entry: self._find(file, "entries") for entry, file in study.entries.items()}
        self.published = [self._find(study.published, "published")] if study.published else []
        self.folds = None if study.detect else self._split()
        self.spans = [] if study.files else self._series_spans()
        self.hourly_spans = hourly_spans(study, self._windows())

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
        """None if there is one for each detected storm."""
        if self.folds is not None:
            return list(self.folds)
        return names_without_storms(**self.study.split.model_dump())

    @cached_property
    def image_spans(self) -> list[str]:
        """The days of each of its cubes."""
        return image_spans(self._windows()) if self.study.images else []

    @property
    def task(self) -> dict[str, Any]:
        """What every model is told about the study: the fields of a `Task`."""
        return {
            "target": self.target,
            "step_minutes": self.kind.step_minutes,
            "leads_minutes": sorted(set(self.study.leads_minutes)),
            "at_l1": self.kind.at_l1,
            "gap_filling": self.study.gaps.method,
            "gap_limit_minutes": self.study.gaps.limit_minutes,
            "threshold": self.study.threshold,
            "seed": self.config.seed,
        }

    def companions_among(self, studies: Container[str]) -> list[str]:
        """Its companions, less any that are left out of the run."""
        return [name for name in self.study.companions if name in studies]

    def with_parts(self, models: Iterable[str]) -> set[str]:
        """These models, and all that they build on."""
        found = set(models)
        for model in list(found):
            found |= self.with_parts(self.settings[model].parts())
        return found

    def _add_model(self, model: str, wanted_by: list[str]) -> None:
        self.checks.require_known("models", "model", [model], self.config.models)
        if model in wanted_by:
            raise self.checks.error("models", f"'{model}' is a part of itself")
        settings = self._settings_of(model)
        self.checks.check_model(model, settings)
        self.settings[model] = settings
        for part in settings.parts():
            self._add_model(part, [*wanted_by, model])

    def _settings_of(self, model: str) -> ModelSettings:
        entry = self.config.models[model]
        require_known(entry.method, method_names(), "method", f"models.{model}.method")
        schema = settings_class(entry.method)
        shared = entry.model_extra or {}
        validated(schema, shared, f"models.{model}")  # alone first, to blame the right key
        own = self.study.settings.get(model, {})
        return validated(schema, shared | own, f"{self.checks.where}.settings.{model}")

    def _find(self, file: str, key: str) -> Path:
        path = find_file(file, self.project)
        if path is None:
            raise self.checks.error(key, f"there is no file {file}")
        return path

    def _split(self) -> dict[str, Fold]:
        storms = read_catalogues(self.catalogue)
        try:
            return split(storms, **self.study.split.model_dump())
        except RingcastError as error:
            raise RingcastError(f"Config {self.checks.where}.split: {error}") from None

    def _windows(self) -> set[Window]:
        if self.study.detect:
            return {whole_days(*self.study.detect.days)}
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
    """The windows with the study's margin and longest lead, or the years that these touch."""
    margin = timedelta(days=study.margin_days)
    longest_lead = timedelta(minutes=max(study.leads_minutes))
    wide = [window.widened(margin, longest_lead) for window in windows]
    return _years(wide) if SERIES[study.series].by_year else _names(wide)


def hourly_spans(study: Study, windows: Iterable[Window]) -> list[str]:
    """The years of a real-time study's hourly data, and those of its storms' Dst."""
    if not study.realtime:
        return []
    days = whole_days(*study.realtime.hourly_days)
    margin = timedelta(days=study.margin_days)
    longest_lead = timedelta(minutes=max(study.leads_minutes))
    return _years([days, *(window.widened(margin, longest_lead) for window in windows)])


def image_spans(windows: Iterable[Window]) -> list[str]:
    """The days of each window's cube."""
    return _names(window.widened(IMAGE_HISTORY, timedelta(0)) for window in windows)


def _years(windows: Iterable[Window]) -> list[str]:
    years: set[int] = set()
    for window in windows:
        years.update(range(window.start.year, window.end.year + 1))
    return _names(map(whole_year, years))


def _names(windows: Iterable[Window]) -> list[str]:
    return sorted({f"{window.start.date()}_{window.end.date()}" for window in windows})
