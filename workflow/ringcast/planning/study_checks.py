"""Check a study for mistakes that no single key shows."""

import difflib
from collections.abc import Iterable
from itertools import chain

from ringcast.errors import RingcastError
from ringcast.planning.config.inheritance import FIXED_BY_TRAINING
from ringcast.planning.config.load import require_known
from ringcast.planning.config.schema import Config
from ringcast.series.kinds import ACTIVITY, HOURLY_SERIES, SERIES, exogenous_among
from ringcast.settings import ModelSettings
from ringcast.training.registry import ANALYSES, modules_in

QUIET_NT = -10  # about the median of Dst and SYM-H


class StudyChecks:
    """The checks of one study. Each raises an error that names the key to correct."""

    def __init__(self, name: str, config: Config):
        self.config = config
        self.study = config.studies[name]
        self.where = f"studies.{name}"
        self.require_known("series", "series", [self.study.series], SERIES)
        self.kind = SERIES[self.study.series]

    def error(self, key: str, cause: str) -> RingcastError:
        return RingcastError(f"Config {self.where}.{key}: {cause}.")

    def require_known(
        self, key: str, what: str, names: Iterable[str], known: Iterable[str]
    ) -> None:
        for name in names:
            require_known(name, known, what, f"{self.where}.{key}")

    def check_names(self) -> None:
        """Require that the models, analyses, sections and studies that it names exist."""
        study = self.study
        scored = [*study.models, *study.entries]
        analysed = list(chain(*study.analyses.values()))
        shown = [model for section in study.sections for model in section.models]
        sections = [section.name for section in study.sections]
        self.require_known("settings", "model", study.settings, self.config.models)
        self.require_known("baselines", "model", study.baselines, scored)
        self.require_known("sections", "model", shown, scored + analysed)
        self.require_known("analyses", "analysis", study.analyses, ANALYSES)
        self.require_known("sections", "section", sections, modules_in("report/sections"))
        self.require_known("companions", "study", study.companions, self.config.studies)
        if study.shares_with:
            self.require_known("shares_with", "study", [study.shares_with], self.config.studies)

    def check_threshold(self) -> None:
        """Require a threshold that separates storms from quiet times."""
        if not self.study.threshold <= QUIET_NT:
            cause = f"would make most rows a storm. Give a level of {QUIET_NT} nT or below"
            raise self.error("threshold", f"{self.study.threshold:g} nT {cause}, such as -100")

    def check_steps(self) -> None:
        """Require lead times and delays that are whole steps of the series."""
        step = self.kind.step_minutes
        multiple = f"must be a multiple of the {step}-minute step"
        if any(lead % step for lead in self.study.leads_minutes):
            raise self.error("leads_minutes", f"each {multiple}")
        if self.study.wind_delay_minutes % step:
            raise self.error("wind_delay_minutes", multiple)

    def check_sources(self) -> None:
        """Require that entries, images, own files and seeds fit the rest of the study."""
        study = self.study
        if taken := set(study.entries) & set(self.config.models):
            raise self.error("entries", f"'{min(taken)}' is already the name of a model")
        if study.images and not study.catalogue:
            raise self.error("images", "needs a `catalogue` of storms")
        if study.downloads is False and not study.files:
            raise self.error("downloads", "can be false only with `files`")
        if study.downloads is False and self.kind.events:
            raise self.error("files", f"cannot supply the CMEs of {study.series}")
        if study.files and self.kind.as_known:
            raise self.error("files", f"cannot be merged into {study.series}")
        if study.smoothed_index and (study.series != HOURLY_SERIES or study.entries):
            raise self.error(
                "smoothed_index", f"needs the series {HOURLY_SERIES}, and no `entries`"
            )
        if len(set(study.seeds)) < len(study.seeds):
            raise self.error("seeds", "a seed is named twice")

    def check_split(self) -> None:
        """Require storms for a split by storms, and none for a split by time."""
        study = self.study
        kind = study.split.kind
        if study.trained_in and kind not in ("fixed", "dates"):
            raise self.error("split", "with `trained_in`, leave it out or give only its `test`")
        if kind in ("years", "dates"):
            if study.has_storms:
                raise self.error("split", f"'{kind}' needs no `catalogue` or `detect`")
        elif not study.has_storms or (study.catalogue and study.detect and kind != "fixed"):
            raise self.error("split", f"'{kind}' needs either `catalogue` or `detect`")
        elif kind == "fixed" and not study.catalogue and not study.trained_in:
            raise self.error("split", "'fixed' needs a `catalogue` of storms to train on")

    def check_realtime(self) -> None:
        """Require 5-minute solar wind at L1, and lead times in whole bins of the index."""
        realtime = self.study.realtime
        if not realtime:
            return
        if not self.kind.at_l1:
            raise self.error("realtime", "needs the series ace_5min")
        if realtime.index == "dst" and any(lead % 60 for lead in self.study.leads_minutes):
            raise self.error("leads_minutes", "each must be whole hours for Dst")
        if self.study.entries:
            raise self.error("entries", "cannot be scored in a real-time study")

    def check_model(self, model: str, settings: ModelSettings) -> None:
        """Require that the model suits the study, and that the margin covers its history."""
        if settings.in_real_time() and not self.study.realtime:
            raise self.error("models", f"'{model}' runs only in a study with `realtime`")
        if self.study.realtime and not settings.in_real_time():
            raise self.error("models", f"'{model}' would see the index before it is published")
        if settings.history_hours() > 24 * self.study.margin_days:
            cause = f"too short for '{model}', which looks back {settings.history_hours():g} h"
            raise self.error("margin_days", cause)

    def check_inputs(self, models: dict[str, ModelSettings], own: list[str]) -> None:
        """Require all the models' inputs in the series, or in the `own` files' columns."""
        study = self.study
        columns = {*self.kind.columns, *exogenous_among(own)}
        if study.downloads is False:
            columns -= set(ACTIVITY) - set(own)
        if study.images:
            columns.add("images")
        for model, settings in models.items():
            if lacking := [name for name in settings.columns() if name not in columns]:
                cause = (
                    f"'{model}' needs {', '.join(lacking)}, which the series {study.series} lacks"
                )
                if study.files:
                    cause += ", as do the study's `files`"
                if close := difflib.get_close_matches(lacking[0], columns, n=1):
                    cause += f". The nearest name is {close[0]}"
                raise self.error("models", cause)

    def check_trainer(self, models: Iterable[str], trained: Iterable[str]) -> None:
        """Require that the study named by `trained_in` trains these models for the same task."""
        name = self.study.trained_in
        assert name
        other = self.config.studies[name]
        if other.smoothed_index or self.study.smoothed_index:
            raise self.error("trained_in", "cannot be used with a `smoothed_index` in either study")
        if name in self.config.skip:
            raise self.error("trained_in", f"'{name}' is left out by `skip`")
        if untrained := set(models) - set(trained):
            raise self.error("models", f"'{name}' does not train '{min(untrained)}'")
        if not set(self.study.leads_minutes) <= set(other.leads_minutes):
            raise self.error("leads_minutes", f"each must be a lead time of '{name}'")
        for key in FIXED_BY_TRAINING:
            if getattr(self.study, key) != getattr(other, key):
                raise self.error(key, f"must be as in '{name}', which trains the models")
