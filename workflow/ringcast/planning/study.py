"""One study of the config, checked, with what follows from it: its downloads, folds and models."""

from datetime import date, datetime, timedelta
from itertools import chain
from pathlib import Path
from typing import Any

from ringcast.config.load import require_known, validated
from ringcast.config.schema import Config
from ringcast.errors import RingcastError
from ringcast.folds.splits import Fold, split
from ringcast.formats.catalogue import read_catalogues
from ringcast.planning.methods import method_names, settings_class
from ringcast.planning.source import modules_in
from ringcast.series.kinds import SERIES
from ringcast.settings import ModelSettings
from ringcast.windows import Window, whole_days


class StudyPlan:
    def __init__(self, name: str, config: Config, project: Path):
        self.name, self.config, self.project = name, config, project
        self.study = study = config.studies[name]
        self.where = f"studies.{name}"
        require_known(study.series, SERIES, "series", f"{self.where}.series")
        self.kind = SERIES[study.series]
        self._check_names()
        self._check_design()
        self.settings: dict[str, ModelSettings] = {}
        for model in chain(study.models, *study.analyses.values()):
            self._add_model(model, [])
        self.catalogue = [self.find(name, "catalogue") for name in study.catalogue]
        self.files = [self.find(name, "files") for name in study.files]
        self.entries = {entry: self.find(name, "entries") for entry, name in study.entries.items()}
        self.published = [self.find(study.published, "published")] if study.published else []
        self.folds = None if study.detect else self._split()
        self.spans = self._spans()

    @property
    def scored(self) -> list[str]:
        return [*self.study.models, *self.entries]

    @property
    def image_spans(self) -> list[str]:
        """An ensemble looks back on the images of the day before."""
        wide = (
            [window.widened(timedelta(days=1), timedelta()) for window in self._windows()]
            if self.study.images
            else []
        )
        return sorted({f"{window.start.date()}_{window.end.date()}" for window in wide})

    @property
    def task(self) -> dict[str, Any]:
        return {
            "target": self.kind.target,
            "step_minutes": self.kind.step_minutes,
            "leads_minutes": sorted(set(self.study.leads_minutes)),
            "at_l1": self.kind.at_l1,
            "gap_filling": self.study.gaps.method,
            "gap_limit_minutes": self.study.gaps.limit_minutes,
            "threshold": self.study.threshold,
            "seed": self.config.seed,
        }

    def device(self, model: str) -> str:
        return self.config.models[model].device or self.config.device

    def find(self, name: str, key: str) -> Path:
        """A file in the working folder, or else one that comes with the workflow."""
        for path in (Path(name).expanduser(), self.project / name):
            if path.exists():
                return path
        raise self._wrong(key, f"there is no file {name}")

    def _wrong(self, key: str, cause: str) -> RingcastError:
        return RingcastError(f"Config {self.where}.{key}: {cause}.")

    def _check_names(self) -> None:
        study = self.study
        shown = [model for section in study.sections for model in section.models]
        checks = [
            ("settings", "model", [*study.settings], [*self.config.models]),
            ("baselines", "model", study.baselines, [*study.models, *study.entries]),
            (
                "sections",
                "model",
                shown,
                [*chain(study.models, study.entries, *study.analyses.values())],
            ),
            ("analyses", "analysis", [*study.analyses], modules_in("analyses")),
            (
                "sections",
                "section",
                [s.name for s in study.sections],
                modules_in("report/sections"),
            ),
            ("companions", "study", study.companions, [*self.config.studies]),
        ]
        for key, what, names, known in checks:
            for name in names:
                require_known(name, known, what, f"{self.where}.{key}")

    def _check_design(self) -> None:
        study, step = self.study, self.kind.step_minutes
        if any(lead % step for lead in study.leads_minutes):
            raise self._wrong("leads_minutes", f"each must be a multiple of the {step}-minute step")
        if study.wind_delay_minutes % step:
            raise self._wrong("wind_delay_minutes", f"must be a multiple of the {step}-minute step")
        if taken := set(study.entries) & set(self.config.models):
            raise self._wrong("entries", f"'{min(taken)}' is already the name of a model")
        if study.images and not study.catalogue:
            raise self._wrong("images", "needs a `catalogue` of storms")
        if study.files and self.kind.events:
            raise self._wrong("files", f"cannot supply the CMEs of {study.series}")
        by_storms = study.split.kind not in ("years", "dates")
        if bool(study.catalogue) + bool(study.detect) != by_storms:
            needs = "either `catalogue` or `detect`" if by_storms else "no `catalogue` or `detect`"
            raise self._wrong("split", f"'{study.split.kind}' needs {needs}")
        if study.detect and study.split.kind == "fixed":
            raise self._wrong("split", "'fixed' needs a catalogue with a `role` column")

    def _add_model(self, model: str, wanted_by: list[str]) -> None:
        require_known(model, self.config.models, "model", f"{self.where}.models")
        if model in wanted_by:
            raise self._wrong("models", f"'{model}' is a part of itself")
        entry = self.config.models[model]
        require_known(entry.method, method_names(), "method", f"models.{model}.method")
        schema = settings_class(entry.method)
        values = entry.model_extra or {}
        validated(schema, values, f"models.{model}")
        values = values | self.study.settings.get(model, {})
        self.settings[model] = settings = validated(
            schema, values, f"{self.where}.settings.{model}"
        )
        self._check_inputs(model, settings)
        for part in settings.parts():
            self._add_model(part, [*wanted_by, model])

    def _check_inputs(self, model: str, settings: ModelSettings) -> None:
        columns = [*self.kind.columns, *(["images"] if self.study.images else [])]
        if lacking := [name for name in settings.columns() if name not in columns]:
            cause = (
                f"'{model}' needs {', '.join(lacking)}, which the series {self.study.series} lacks"
            )
            raise self._wrong("models", cause)
        if settings.history_hours() > 24 * self.study.margin_days:
            cause = f"too short for '{model}', which looks back {settings.history_hours():g} h"
            raise self._wrong("margin_days", cause)

    def _split(self) -> dict[str, Fold]:
        storms = read_catalogues(self.catalogue)
        try:
            return split(storms, **self.study.split.model_dump())
        except RingcastError as error:
            raise RingcastError(f"Config {self.where}.split: {error}") from None

    def _windows(self) -> set[Window]:
        if self.study.detect:
            return {whole_days(*self.study.detect.days)}
        return {window for fold in (self.folds or {}).values() for part in fold for window in part}

    def _spans(self) -> list[str]:
        """The stretches of days to download, as FIRST_LAST. Studies share those that are equal."""
        windows = self._windows()
        if self.study.files:
            return []
        if not any(w.end.date() >= self.kind.begins and w.start < datetime.now() for w in windows):
            raise RingcastError(
                f"Study '{self.name}' has no data: {self.study.series} runs from "
                f"{self.kind.begins} to today, and none of its windows does."
            )
        before, after = (
            timedelta(self.study.margin_days),
            timedelta(minutes=max(self.study.leads_minutes)),
        )
        wide = [window.widened(before, after) for window in windows]
        if self.kind.by_year:
            years = {year for w in wide for year in range(w.start.year, w.end.year + 1)}
            days = {(date(year, 1, 1), date(year, 12, 31)) for year in years}
        else:
            days = {(w.start.date(), w.end.date()) for w in wide}
        return [f"{first}_{last}" for first, last in sorted(days)]
